package dev.mailmend.job.verify;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.ParameterizedValue;
import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ByteSearch;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Passes a message on in a form that IMAP does not change. Outside binary parts each line ends with
 * LF alone, since the wire adds a CR and Dovecot takes one away. In text NUL becomes 0x80, since a
 * literal cannot carry it. Every other byte stays. The class finds the MIME parts by itself, since
 * it should see the mistakes of the mender's walker and of the IMAP sink.
 */
final class WireForm extends BulkOutputStream {
  private static final int MAX_PIECE = 8192;

  /** Below this many multiparts nothing is known to be text, so every byte counts. */
  private static final int MAX_DEPTH = 1000;

  private static final byte SERVED_NUL = (byte) 0x80;
  private static final String TEXT = "text/plain";
  private static final String MESSAGE = "message/rfc822";

  @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
  private record Multipart(byte[] delimiter, String partType) {}

  private final OutputStream out;
  private final boolean decoding;
  private final List<Multipart> open = new ArrayList<>();
  private final byte[] piece = new byte[MAX_PIECE];
  private int held;
  private boolean atLineStart = true;
  private @Nullable PartHeader header = new PartHeader(TEXT);

  /** Null in a header, and in a body that is lines of text. */
  private @Nullable PartData data;

  /** False in the body of a part that is no text, where a NUL is data. */
  private boolean inText = true;

  /** The CRs at the end of the text so far, which belong to the line end if an LF follows. */
  private long heldReturns;

  private boolean inOpenLine;
  private boolean hasBinary;
  private boolean hasBase64;
  private boolean hasNul;

  /**
   * @param decoding whether base64 parts are passed on as if they were binary ones. A server that
   *     is given a binary part may store it as base64 (RFC 3516, section 4.4), as Dovecot does.
   */
  WireForm(OutputStream out, boolean decoding) {
    this.out = out;
    this.decoding = decoding;
  }

  boolean hasBinary() {
    return hasBinary;
  }

  boolean hasBase64() {
    return hasBase64;
  }

  boolean hasNul() {
    return hasNul;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int end = offset + length;
    hasNul = hasNul || ByteSearch.either('\0', '\0', bytes, offset, end) >= 0;
    for (int at = offset; at < end; ) {
      int limit = at + Math.min(end - at, MAX_PIECE - held);
      int lineFeed = ByteSearch.lineFeed(bytes, at, limit);
      int next = lineFeed < 0 ? limit : lineFeed + 1;
      System.arraycopy(bytes, at, piece, held, next - at);
      held += next - at;
      at = next;
      if (lineFeed >= 0) {
        int lineEnd = held > 1 && piece[held - 2] == '\r' ? 2 : 1;
        take(held - lineEnd, lineEnd);
        held = 0;
      } else if (held == MAX_PIECE) {
        // The last byte waits, since it may be the CR of a line end.
        take(held - 1, 0);
        piece[0] = piece[held - 1];
        held = 1;
      }
    }
  }

  /**
   * Called once, after the last byte. Returns whether it had to end the last line of text, as some
   * servers do.
   */
  boolean finish() throws IOException {
    if (held > 0) {
      take(held, 0);
    }
    boolean completed = inOpenLine;
    if (completed) {
      writeText(0, 1);
    }
    endPart(false);
    return completed;
  }

  /** Takes the piece in hand, whose text is followed by a line end of 0, 1 or 2 bytes. */
  private void take(int length, int lineEnd) throws IOException {
    boolean startsLine = atLineStart;
    atLineStart = lineEnd > 0;
    if (startsLine && takeDelimiter(length)) {
      writeText(length, lineEnd);
    } else if (data != null) {
      data.add(piece, length, lineEnd);
    } else if (header == null) {
      writeText(length, lineEnd);
    } else if (startsLine && lineEnd > 0 && withoutReturns(length) == 0) {
      beginBody(header);
      writeText(length, lineEnd);
    } else {
      header.add(new String(piece, 0, length, ISO_8859_1), startsLine);
      if (!decoding || !header.inEncoding()) {
        writeText(length, lineEnd);
      }
    }
  }

  private boolean takeDelimiter(int length) throws IOException {
    if (length < 3 || piece[0] != '-' || piece[1] != '-') {
      return false;
    }
    int end = withoutReturns(length);
    while (piece[end - 1] == ' ' || piece[end - 1] == '\t') {
      end--;
    }
    for (int depth = open.size() - 1; depth >= 0; depth--) {
      Multipart multipart = open.get(depth);
      int size = multipart.delimiter().length;
      boolean closes = end == size + 2 && piece[size] == '-' && piece[size + 1] == '-';
      if ((closes || end == size)
          && Arrays.equals(piece, 0, size, multipart.delimiter(), 0, size)) {
        endPart(true);
        open.subList(closes ? depth : depth + 1, open.size()).clear();
        inText = true;
        header = closes ? null : new PartHeader(multipart.partType());
        return true;
      }
    }
    return false;
  }

  private void beginBody(PartHeader ended) throws IOException {
    writeEncoding(ended);
    header = null;
    ParameterizedValue contentType = ended.type();
    String type = contentType.value().toLowerCase(Locale.ROOT);
    String boundary = contentType.parameter("boundary").orElse("").stripTrailing();
    String encoding = ended.encoding();
    boolean base64 = encoding.equals("base64");
    boolean binary = encoding.equals("binary");
    if (type.startsWith("multipart/") && !boundary.isEmpty()) {
      if (open.size() < MAX_DEPTH && boundary.length() < MAX_PIECE / 2) {
        open.add(
            new Multipart(
                ("--" + boundary).getBytes(ISO_8859_1),
                type.equals("multipart/digest") ? MESSAGE : TEXT));
      } else {
        data = new PartData(out, false, false);
      }
    } else if ((type.equals(MESSAGE) || type.equals("message/global"))
        && !base64
        && !encoding.equals("quoted-printable")) {
      header = new PartHeader(TEXT);
    } else if (binary || (base64 && decoding)) {
      data = new PartData(out, base64, hasLines(type, contentType));
    } else {
      inText = hasLines(type, contentType) || !type.contains("/");
    }
    hasBinary |= binary;
    hasBase64 |= base64;
  }

  /** In UTF-16 and UTF-32 the bytes of CR and LF are parts of other characters too. */
  private static boolean hasLines(String type, ParameterizedValue contentType) {
    String charset = contentType.parameter("charset").orElse("").toLowerCase(Locale.ROOT);
    return type.startsWith("text/") && !charset.matches(".*(utf-?(16|32)|ucs-?[24]|unicode).*");
  }

  private void endPart(boolean atDelimiter) throws IOException {
    if (header != null) {
      writeEncoding(header);
    } else if (data != null) {
      data.finish(atDelimiter);
      data = null;
    }
  }

  /** Puts one spelling in place of the field that {@link #take} has held back. */
  private void writeEncoding(PartHeader ended) throws IOException {
    String encoding = ended.encoding();
    if (decoding && !encoding.isEmpty()) {
      String name = encoding.equals("base64") ? "binary" : encoding;
      out.write(("Content-Transfer-Encoding: " + name + "\n").getBytes(ISO_8859_1));
    }
  }

  private void writeText(int length, int lineEnd) throws IOException {
    int end = withoutReturns(length);
    for (; end > 0 && heldReturns > 0; heldReturns--) {
      out.write('\r');
    }
    for (int i = 0; hasNul && inText && i < end; i++) {
      piece[i] = piece[i] == 0 ? SERVED_NUL : piece[i];
    }
    inOpenLine = lineEnd == 0;
    heldReturns = inOpenLine ? heldReturns + length - end : 0;
    if (!inOpenLine) {
      piece[end++] = '\n';
    }
    out.write(piece, 0, end);
  }

  private int withoutReturns(int length) {
    int end = length;
    while (end > 0 && piece[end - 1] == '\r') {
      end--;
    }
    return end;
  }
}
