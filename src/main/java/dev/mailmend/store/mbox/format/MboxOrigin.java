package dev.mailmend.store.mbox.format;

import dev.mailmend.store.Origin;
import org.jspecify.annotations.Nullable;

/**
 * How a message was framed in its mbox. Text has a character for each byte.
 *
 * @param preamble a byte-order mark or blank lines before the file's first entry
 * @param separator the From_ line with its line end
 * @param afterBlank false if the entry before it lacked the closing blank line
 * @param quoted whether its lines that start with "From " had one more {@code >}
 * @param lengthError by how much its Content-Length exceeds its body; null if it has none that is
 *     near
 * @param trailer the length of the blank line that closed the entry: 0, 1, or 2 for CRLF
 * @param start the offset of the separator
 * @param end the offset after the trailer
 */
public record MboxOrigin(
    String preamble,
    String separator,
    boolean afterBlank,
    boolean quoted,
    @Nullable Long lengthError,
    int trailer,
    long start,
    long end)
    implements Origin {}
