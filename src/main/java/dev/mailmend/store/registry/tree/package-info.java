/**
 * The one source of all local mail. It goes through a tree and the containers in it, tells what
 * each file and directory is, and leaves each folder to the reader of its kind.
 */
@NullMarked
package dev.mailmend.store.registry.tree;

import org.jspecify.annotations.NullMarked;
