package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.ParameterizedValue;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds where the bodies of a message's leaf parts lie, those in attached messages too. */
public final class MimeParts extends OutputStream {
  private static final int MAX_PARTS = 50_000;
  private static final int MAX_DEPTH = 1000;
  private static final int MAX_LINE = 8192;
  private static final int MAX_VALUE = 64 << 10;
  private static final String TEXT = "text/plain";
  private static final String MESSAGE = "message/rfc822";
  private static final Pattern WIDE = Pattern.compile("(?i)utf-?(16|32)|ucs-?[24]|unicode");

  /**
   * A part that holds data and no other parts.
   *
   * @param encoding the Content-Transfer-Encoding in lower case, or empty
   * @param fieldStart where that field begins; it ends with its line end at {@code fieldEnd}
   * @param lineFeedsEndLines whether it is text in a message that is kept with LF for CRLF
   */
  public record Leaf(
      String encoding,
      long fieldStart,
      long fieldEnd,
      long start,
      long end,
      boolean lineFeedsEndLines) {
    public boolean isBinary() {
      return encoding.equals("binary");
    }

    public boolean isEncoded() {
      return encoding.equals("base64") || encoding.equals("quoted-printable");
    }
  }

  private record Multipart(String delimiter, String partType) {}

  private final List<Leaf> leaves = new ArrayList<>();
  private final List<Multipart> open = new ArrayList<>();
  private final byte[] line = new byte[MAX_LINE];
  private long position;
  private long lineStart;
  private byte previous;
  private boolean afterCrlf;
  private boolean tooMany;

  /** The type of a part that names none, while its header is being read. */
  private @Nullable String defaultType = TEXT;

  private @Nullable StringBuilder type;
  private @Nullable StringBuilder encoding;
  private @Nullable StringBuilder field;
  private boolean inEncoding;
  private long fieldStart;
  private long fieldEnd;

  /** The part whose body is being read, without its end. */
  private @Nullable Leaf leaf;

  private boolean crlfEndsLeaf;

  private MimeParts() {}

  /** Returns the leaves, or null if there are more parts or levels than are worth the memory. */
  public static @Nullable List<Leaf> of(Content content) throws IOException {
    var parts = new MimeParts();
    content.writeTo(parts);
    if (parts.position > parts.lineStart) {
      parts.takeLine(false);
    }
    parts.endLeaf(parts.position);
    return parts.tooMany ? null : parts.leaves;
  }

  /** Copies the next bytes of a message, which must be there. */
  public static void copy(InputStream in, long count, OutputStream out) throws IOException {
    byte[] buffer = new byte[(int) Math.min(count, 1 << 16)];
    for (long left = count; left > 0; ) {
      int read = in.read(buffer, 0, (int) Math.min(left, buffer.length));
      if (read < 0) {
        throw WireContent.changed();
      }
      out.write(buffer, 0, read);
      left -= read;
    }
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      write(bytes[i]);
    }
  }

  @Override
  public void write(int b) {
    if (position - lineStart < MAX_LINE) {
      line[(int) (position - lineStart)] = (byte) b;
    }
    position++;
    if (b == '\n') {
      takeLine(previous == '\r');
      afterCrlf = previous == '\r';
      lineStart = position;
    }
    previous = (byte) b;
  }

  private void takeLine(boolean crlf) {
    int length = (int) Math.min(position - lineStart, MAX_LINE);
    boolean dashes = length > 2 && line[0] == '-' && line[1] == '-';
    if (tooMany || (!dashes && defaultType == null)) {
      return;
    }
    String text = new String(line, 0, length, ISO_8859_1);
    if ((dashes && takeDelimiter(text.stripTrailing())) || defaultType == null) {
      return;
    }
    if (text.equals("\n") || text.equals("\r\n")) {
      beginBody(defaultType, crlf);
    } else {
      takeHeaderLine(text);
    }
  }

  private boolean takeDelimiter(String text) {
    for (int depth = open.size() - 1; depth >= 0; depth--) {
      Multipart multipart = open.get(depth);
      boolean closes = text.equals(multipart.delimiter() + "--");
      if (closes || text.equals(multipart.delimiter())) {
        // The line end before a delimiter belongs to it. Where lines end in LF, a CR is data.
        endLeaf(lineStart - (afterCrlf && crlfEndsLeaf ? 2 : 1));
        open.subList(closes ? depth : depth + 1, open.size()).clear();
        beginHeader(closes ? null : multipart.partType());
        return true;
      }
    }
    return false;
  }

  private void takeHeaderLine(String text) {
    int from = 0;
    if (!text.startsWith(" ") && !text.startsWith("\t")) {
      from = text.indexOf(':') + 1;
      String name = text.substring(0, Math.max(0, from - 1)).strip();
      field = null;
      inEncoding = false;
      if (type == null && name.equalsIgnoreCase("Content-Type")) {
        type = new StringBuilder();
        field = type;
      } else if (encoding == null && name.equalsIgnoreCase("Content-Transfer-Encoding")) {
        encoding = new StringBuilder();
        field = encoding;
        fieldStart = lineStart;
        inEncoding = true;
      }
    }
    if (field != null && field.length() < MAX_VALUE) {
      field.append(text.substring(from).replace("\r", "").replace("\n", ""));
      fieldEnd = inEncoding ? position : fieldEnd;
    }
  }

  private void beginHeader(@Nullable String partType) {
    defaultType = partType;
    type = null;
    encoding = null;
    field = null;
  }

  private void beginBody(String fallback, boolean crlf) {
    var contentType = ParameterizedValue.parse(type == null ? fallback : type.toString());
    String name = contentType.value().toLowerCase(Locale.ROOT);
    String boundary = contentType.parameter("boundary").orElse("").stripTrailing();
    String transfer =
        encoding == null
            ? ""
            : ParameterizedValue.parse(encoding.toString()).value().toLowerCase(Locale.ROOT);
    boolean lines =
        name.startsWith("text/")
            && !WIDE.matcher(contentType.parameter("charset").orElse("")).find();
    var part = new Leaf(transfer, fieldStart, fieldEnd, position, position, lines && !crlf);
    beginHeader(null);
    if (name.startsWith("multipart/") && !boundary.isEmpty()) {
      open.add(new Multipart("--" + boundary, name.equals("multipart/digest") ? MESSAGE : TEXT));
      tooMany |= open.size() > MAX_DEPTH;
    } else if ((name.equals(MESSAGE) || name.equals("message/global")) && !part.isEncoded()) {
      beginHeader(TEXT);
    } else {
      leaf = part;
      crlfEndsLeaf = crlf || lines;
    }
  }

  private void endLeaf(long end) {
    if (leaf != null) {
      leaves.add(
          new Leaf(
              leaf.encoding,
              leaf.fieldStart,
              leaf.fieldEnd,
              leaf.start,
              Math.max(leaf.start, end),
              leaf.lineFeedsEndLines));
      tooMany |= leaves.size() > MAX_PARTS;
      leaf = null;
    }
  }
}
