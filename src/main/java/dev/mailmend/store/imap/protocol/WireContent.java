package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Base64;
import java.util.List;

/**
 * A message as a literal: CRLF for each bare LF outside its binary parts, and no other change, not
 * even to a bare CR.
 */
public final class WireContent implements ImapCommand.Payload {
  private static final byte[] CRLF = {'\r', '\n'};
  private static final int LONGEST_FIELD = 1000;

  /** How a server turns a binary part into base64 (RFC 3516 §4.4). */
  private enum Recoding {
    NONE(0),
    /** It writes the Content-Transfer-Encoding field anew. */
    DOVECOT(76),
    /** It changes only the field's value, and ends the last line of the data. */
    CYRUS(72);

    final int lineLength;

    Recoding(int lineLength) {
      this.lineLength = lineLength;
    }
  }

  private final Content content;
  private final List<MimeParts.Leaf> binaryParts;
  private final long size;
  private final boolean needsBinary;

  public WireContent(Content content) throws IOException {
    this.content = content;
    var counts = new ByteCounts();
    content.writeTo(counts);
    List<MimeParts.Leaf> leaves = counts.namesBinary ? MimeParts.of(content) : List.of();
    if (leaves == null) {
      // In a message that cannot be taken apart any LF may be data, so all of it counts as binary.
      leaves = List.of(new MimeParts.Leaf("binary", 0, 0, 0, counts.size, false));
    }
    this.binaryParts = leaves.stream().filter(MimeParts.Leaf::isBinary).toList();
    long keptLineFeeds = 0;
    boolean odd = counts.hasNul;
    if (!binaryParts.isEmpty()) {
      try (InputStream in = content.open()) {
        long at = 0;
        for (MimeParts.Leaf part : binaryParts) {
          var data = new ByteCounts();
          MimeParts.copy(in, part.start() - at, OutputStream.nullOutputStream());
          MimeParts.copy(in, part.end() - part.start(), data);
          at = part.end();
          keptLineFeeds += part.lineFeedsEndLines() ? 0 : data.bareLineFeeds;
          odd |= data.hasBareReturn || data.last == '\r';
        }
      }
    }
    this.needsBinary = odd || keptLineFeeds > 0;
    this.size =
        needsBinary
            ? copy(OutputStream.nullOutputStream(), Long.MAX_VALUE, Recoding.NONE)
            : counts.size + counts.bareLineFeeds;
  }

  public long size() {
    return size;
  }

  /** Whether it has a NUL, or a binary part with a bare CR or LF, which need RFC 3516. */
  public boolean needsBinary() {
    return needsBinary;
  }

  public boolean hasBinaryParts() {
    return !binaryParts.isEmpty();
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    byte[] bytes = content.inMemory();
    if (bytes != null && bytes.length == size) {
      out.write(bytes);
    } else if (copy(out, size, Recoding.NONE) != size) {
      throw changed();
    }
  }

  /** The forms in which servers store it if it needs a literal8, with its binary parts recoded. */
  public List<TemporaryFile.Writer> formsInBase64() {
    return needsBinary && hasBinaryParts()
        ? List.of(
            out -> copy(out, Long.MAX_VALUE, Recoding.DOVECOT),
            out -> copy(out, Long.MAX_VALUE, Recoding.CYRUS))
        : List.of();
  }

  private long copy(OutputStream out, long limit, Recoding recoding) throws IOException {
    boolean inBase64 = recoding != Recoding.NONE;
    var counted = new LimitedStream(out, limit);
    if (binaryParts.isEmpty()) {
      content.writeTo(new CrlfStream(counted));
      return counted.count;
    }
    try (InputStream in = content.open()) {
      long at = 0;
      for (MimeParts.Leaf part : binaryParts) {
        if (inBase64) {
          MimeParts.copy(in, part.fieldStart() - at, new CrlfStream(counted));
          long fieldLength = part.fieldEnd() - part.fieldStart();
          String field =
              new String(in.readNBytes((int) Math.min(fieldLength, LONGEST_FIELD)), ISO_8859_1);
          in.skipNBytes(fieldLength - field.length());
          field =
              recoding == Recoding.CYRUS
                  ? field.replaceFirst("(?i)binary", "base64")
                  : "Content-Transfer-Encoding: base64\n";
          new CrlfStream(counted).write(field.getBytes(ISO_8859_1));
          at = part.fieldEnd();
        }
        MimeParts.copy(in, part.start() - at, new CrlfStream(counted));
        try (OutputStream data =
            inBase64 ? Base64.getMimeEncoder(recoding.lineLength, CRLF).wrap(counted) : counted) {
          long length = part.end() - part.start();
          MimeParts.copy(in, length, part.lineFeedsEndLines() ? new CrlfStream(data) : data);
        }
        counted.write(CRLF, 0, recoding == Recoding.CYRUS ? CRLF.length : 0);
        at = part.end();
      }
      in.transferTo(new CrlfStream(counted));
    }
    return counted.count;
  }

  static IOException changed() {
    return new IOException("a message changed while it was sent");
  }

  /** Notes the bytes that decide how a message can be sent. */
  private static final class ByteCounts extends BulkOutputStream {
    private static final long BINARY = 0x62_69_6e_61_72_79L;
    private static final long SIX_BYTES = 0xff_ff_ff_ff_ff_ffL;

    long size;
    long bareLineFeeds;
    boolean hasBareReturn;
    boolean hasNul;
    boolean namesBinary;
    int last = ' ';
    private long lowerCase;

    @Override
    public void write(byte[] bytes, int offset, int length) {
      long recent = lowerCase;
      int before = last;
      for (int i = offset; i < offset + length; i++) {
        int b = bytes[i] & 0xff;
        recent = ((recent << 8) | b | 0x20) & SIX_BYTES;
        if (b <= '\n' || before == '\r' || recent == BINARY) {
          namesBinary |= recent == BINARY;
          hasNul |= b == 0;
          hasBareReturn |= before == '\r' && b != '\n';
          bareLineFeeds += b == '\n' && before != '\r' ? 1 : 0;
        }
        before = b;
      }
      lowerCase = recent;
      last = before;
      size += length;
    }
  }

  /** Fails rather than write past the limit, since the server would read the rest as commands. */
  private static final class LimitedStream extends BulkOutputStream {
    private final OutputStream out;
    private final long limit;
    long count;

    LimitedStream(OutputStream out, long limit) {
      this.out = out;
      this.limit = limit;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      count += length;
      if (count > limit) {
        throw changed();
      }
      out.write(bytes, offset, length);
    }
  }

  private static final class CrlfStream extends BulkOutputStream {
    private final OutputStream out;
    private byte last;

    CrlfStream(OutputStream out) {
      this.out = out;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      int start = offset;
      int end = offset + length;
      for (int i = offset; i < end; i++) {
        if (bytes[i] == '\n' && (i == offset ? last : bytes[i - 1]) != '\r') {
          out.write(bytes, start, i - start);
          out.write(CRLF, 0, 1);
          start = i;
        }
      }
      out.write(bytes, start, end - start);
      last = length == 0 ? last : bytes[end - 1];
    }
  }
}
