/** Reads and writes text with encoded words (RFC 2047). */
@NullMarked
package dev.mailmend.codec.internal.word;

import org.jspecify.annotations.NullMarked;
