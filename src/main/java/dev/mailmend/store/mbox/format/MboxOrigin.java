package dev.mailmend.store.mbox.format;

import dev.mailmend.store.Origin;
import dev.mailmend.store.disk.TextForm;
import org.jspecify.annotations.Nullable;

/**
 * How a message was framed in its mbox. Text has a character for each byte.
 *
 * @param preamble a byte-order mark, blank lines or a pseudo-message before the file's first entry
 * @param separator the From_ line with its line end, and any other framing since the last message;
 *     empty if the file's first message has none
 * @param gap how the entry before it ended
 * @param quoted whether a line that starts with "From " takes one more {@code >}. That also holds
 *     for an entry with no such line, to which a step or {@code restore} may add one.
 * @param lengthError by how much its Content-Length exceeds its body; null if it has none that is
 *     near
 * @param trailer the length of the blank line that closed the entry: 0, 1, or 2 for CRLF
 * @param start the offset of the separator
 * @param end the offset after the trailer
 */
public record MboxOrigin(
    TextForm form,
    String preamble,
    String separator,
    Gap gap,
    boolean quoted,
    @Nullable Long lengthError,
    int trailer,
    long start,
    long end)
    implements Origin {

  /** What sets an entry off from the one before. */
  public enum Gap {
    NONE,
    LINE_END,
    BLANK_LINE
  }

  public long messageStart() {
    return start + separator.length();
  }
}
