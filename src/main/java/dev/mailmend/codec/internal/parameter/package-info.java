/** Parses, mends and writes MIME parameters (RFC 2045 §5.1, RFC 2231). */
@NullMarked
package dev.mailmend.codec.internal.parameter;

import org.jspecify.annotations.NullMarked;
