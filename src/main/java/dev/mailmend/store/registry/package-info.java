/**
 * The list of all kinds of store, and the way in to them: it reads locations, tells what a path
 * holds, and opens sources and sinks.
 */
@NullMarked
package dev.mailmend.store.registry;

import org.jspecify.annotations.NullMarked;
