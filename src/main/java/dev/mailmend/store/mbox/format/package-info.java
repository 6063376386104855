/**
 * The bytes of an mbox: where entries start, how they are quoted, and the fields that hold flags.
 */
@NullMarked
package dev.mailmend.store.mbox.format;

import org.jspecify.annotations.NullMarked;
