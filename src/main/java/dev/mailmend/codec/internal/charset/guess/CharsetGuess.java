package dev.mailmend.codec.internal.charset.guess;

import dev.mailmend.codec.CharsetAlternative;
import java.nio.charset.Charset;
import java.util.List;

/**
 * The likeliest charset of some bytes.
 *
 * @param confidence the chance, from 0 to 1, that it gives the right text
 * @param alternatives the next likeliest readings that differ from it
 */
public record CharsetGuess(
    Charset charset, double confidence, List<CharsetAlternative> alternatives) {}
