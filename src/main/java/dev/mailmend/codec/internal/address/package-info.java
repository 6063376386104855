/** Parses address lists (RFC 5322 §3.4), and mends their names and separators. */
@NullMarked
package dev.mailmend.codec.internal.address;

import org.jspecify.annotations.NullMarked;
