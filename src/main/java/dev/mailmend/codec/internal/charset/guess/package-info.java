/** Guesses the charset of unlabelled bytes from the statistics of languages. */
@NullMarked
package dev.mailmend.codec.internal.charset.guess;

import org.jspecify.annotations.NullMarked;
