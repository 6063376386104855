/** Identifies a message by its content, whatever store it lies in. */
@NullMarked
package dev.mailmend.store.content;

import org.jspecify.annotations.NullMarked;
