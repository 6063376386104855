/** Turns bytes into text without losing any: labels, and the decoders that the JDK lacks. */
@NullMarked
package dev.mailmend.codec.internal.charset;

import org.jspecify.annotations.NullMarked;
