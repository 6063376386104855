package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.GzipSpool;
import dev.mailmend.store.Content;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import dev.mailmend.store.disk.StreamedContent;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entries of an mbox. No file says which dialect it is in, and one file may mix several,
 * so each entry is judged by itself.
 */
public final class MboxScanner implements Closeable {
  private static final int FIELD_NAME_LIMIT = 200;

  private final SlidingBuffer window;
  private final @Nullable GzipSpool gzip;
  private final long first;
  private long position;
  private boolean afterBlank = true;
  private long quotedLines;
  private boolean unquotedLines;
  private byte[] lastDated = {};
  private @Nullable Instant lastDate;

  /**
   * One entry.
   *
   * @param stored its message as the file has it, valid until the next is asked for
   * @param quotedLines how many lines lose a {@code >}
   */
  public record Found(
      MboxOrigin origin,
      Content stored,
      StoreFields fields,
      long quotedLines,
      @Nullable Instant arrival) {

    public Content message() throws IOException {
      return origin.quoted() ? Quoting.unquote(stored, quotedLines) : stored;
    }
  }

  /** Reads the channel as far as it reaches now, and leaves it open. */
  public MboxScanner(Path path, FileChannel channel) throws IOException {
    this(path, Bytes.of(channel, channel.size()), channel.size());
  }

  public MboxScanner(Path path, Bytes file, long size) throws IOException {
    boolean packed = FileSignatures.isGzip(file.copy(0, Math.min(2, size)));
    this.gzip = packed ? new GzipSpool(file.stream(0, size)) : null;
    this.window = new SlidingBuffer(gzip == null ? file : gzip);
    try {
      byte[] head = window.peek(0, FileSignatures.HEAD);
      Optional<String> fault = MboxFiles.whyNoMbox(path, head);
      if (fault.isPresent()) {
        throw DiskErrors.unsuitable(path, fault.get());
      }
      this.first = FileSignatures.textStart(head);
      this.position = first;
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  public boolean isGzip() {
    return gzip != null;
  }

  /** Why the file could not be read to its end, if it could not. */
  public @Nullable String damage() {
    return gzip == null ? null : gzip.damage();
  }

  /** The file's unpacked bytes, from a little before the current entry on. */
  public Bytes bytes() {
    return window;
  }

  /** The offset after the last entry found. */
  long position() {
    return position;
  }

  public @Nullable Found next() throws IOException {
    if (window.at(position) < 0) {
      return null;
    }
    if (gzip != null) {
      gzip.release(position);
    }
    byte[] separator = window.line(position, FromLine.MAX_LENGTH);
    Instant arrival = date(separator);
    long start = position + separator.length;
    long end = nextSeparator(start);
    long messageEnd = end - blankLineBefore(end, start);
    Content stored = StreamedContent.of(window, start, messageEnd);
    StoreFields fields = new StoreFields(StreamedContent.head(stored));
    // Where one line went unquoted, the writer did not quote, and a > is the author's.
    boolean quoted = quotedLines > 0 && !unquotedLines;

    long length = fields.number(StoreFields.Name.CONTENT_LENGTH, 10);
    long countedEnd = start + fields.bodyStart() + length;
    if (length >= 0 && fields.bodyStart() >= 0 && countedEnd >= messageEnd) {
      long next = countedEnd + blankLineAt(countedEnd);
      if (isBoundary(next)) {
        quoted = false;
        end = next;
        if (countedEnd != messageEnd) {
          messageEnd = countedEnd;
          stored = StreamedContent.of(window, start, messageEnd);
          fields = new StoreFields(StreamedContent.head(stored));
        }
      }
    }
    long body = stored.size() - fields.bodyStart() - (quoted ? quotedLines : 0);
    Long lengthError = fields.bodyStart() >= 0 && 2 * length >= body ? length - body : null;
    String preamble = position == first ? new String(window.copy(0, first), ISO_8859_1) : "";
    int trailer = (int) (end - messageEnd);
    MboxOrigin origin =
        new MboxOrigin(
            preamble,
            new String(separator, ISO_8859_1),
            afterBlank,
            quoted,
            lengthError,
            trailer,
            position,
            end);
    afterBlank = blankLineBefore(end, start) > 0;
    position = end;
    return new Found(origin, stored, fields, quotedLines, arrival);
  }

  @Override
  public void close() throws IOException {
    if (gzip != null) {
      gzip.close();
    }
  }

  /** The offset of the next separator or the file's end. Counts the From lines on the way. */
  private long nextSeparator(long start) throws IOException {
    quotedLines = 0;
    unquotedLines = false;
    long from = window.find(Quoting.FROM, start);
    for (; window.at(from) >= 0; from = window.find(Quoting.FROM, from + Quoting.FROM.length)) {
      long line = from;
      while (line > start && window.at(line - 1) == '>') {
        line--;
      }
      if (window.at(line - 1) != '\n') {
        continue;
      }
      if (line < from) {
        quotedLines++;
      } else if (isSeparator(from, blankLineBefore(from, start) > 0)) {
        break;
      } else {
        unquotedLines = true;
      }
    }
    return from;
  }

  /** Whether the file ends exactly there, or an entry starts. */
  private boolean isBoundary(long offset) throws IOException {
    int before = window.at(offset - 1);
    return window.at(offset) < 0 ? before >= 0 : before == '\n' && isSeparator(offset, true);
  }

  /** Two of three signs make a separator: a blank line before, a date in it, a field after. */
  private boolean isSeparator(long offset, boolean blankBefore) throws IOException {
    byte[] line = window.line(offset, FromLine.MAX_LENGTH);
    if (line.length == FromLine.MAX_LENGTH || !FromLine.startsAt(line, 0)) {
      return false;
    }
    boolean dated = date(line) != null;
    if (dated && blankBefore) {
      return true;
    }
    return (dated || (blankBefore && FromLine.isPlausible(new String(line, ISO_8859_1))))
        && HeaderShape.fieldName(window.line(offset + line.length, FIELD_NAME_LIMIT), 0) != null;
  }

  private @Nullable Instant date(byte[] line) {
    if (!Arrays.equals(line, lastDated)) {
      lastDated = line;
      lastDate = FromLine.time(new String(line, ISO_8859_1));
    }
    return lastDate;
  }

  /** The length of the blank line that ends at the offset and starts no sooner than the start. */
  private int blankLineBefore(long offset, long start) throws IOException {
    if (offset <= start || window.at(offset - 1) != '\n') {
      return 0;
    } else if (window.at(offset - 2) == '\n') {
      return 1;
    }
    return offset - 2 >= start && window.at(offset - 2) == '\r' && window.at(offset - 3) == '\n'
        ? 2
        : 0;
  }

  private int blankLineAt(long offset) throws IOException {
    int length = window.at(offset) == '\r' ? 2 : 1;
    return window.at(offset + length - 1) == '\n' ? length : 0;
  }
}
