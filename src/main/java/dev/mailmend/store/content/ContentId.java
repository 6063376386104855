package dev.mailmend.store.content;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * Recognises a message by its content, in any store. It covers what a {@link Fingerprint} covers,
 * less the other fields that mail readers add, and the {@code >} before "From ", which an mbox may
 * show or hide once a reader has rewritten it. The ledger holds it, so it never changes.
 */
public record ContentId(long high, long low) {
  public static final int BYTES = 2 * Long.BYTES;

  private static final FieldStarts IGNORED =
      new FieldStarts(
          Stream.concat(
                  Fingerprint.FRAMING.stream(),
                  Stream.of("lines:", "x-imap:", "x-mozilla-", "x-evolution:"))
              .toList());

  public static ContentId of(Content content) throws IOException {
    ContentId noted = content.notedId();
    if (noted != null) {
      return noted;
    }
    Builder builder = new Builder();
    content.writeTo(builder);
    return builder.build();
  }

  /**
   * Returns the id of a message that is known to have no CR, NUL or "&gt;From ".
   *
   * @param ignored the fields of its header that ids leave out, in their order
   */
  public static ContentId of(byte[] message, List<MessageIndex.Stretch> ignored)
      throws IOException {
    Builder builder = new Builder();
    int kept = 0;
    for (MessageIndex.Stretch field : ignored) {
      builder.filter.emit(message, kept, (int) field.start());
      kept = (int) field.end();
    }
    builder.filter.emit(message, kept, message.length);
    return builder.build();
  }

  public static ContentId read(ByteBuffer bytes) {
    return new ContentId(bytes.getLong(), bytes.getLong());
  }

  public byte[] bytes() {
    ByteBuffer bytes = ByteBuffer.allocate(BYTES);
    writeTo(bytes);
    return bytes.array();
  }

  public void writeTo(ByteBuffer bytes) {
    bytes.putLong(high).putLong(low);
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(bytes());
  }

  /** Takes a message a piece at a time. */
  public static final class Builder extends BulkOutputStream {
    /** So many bytes are tested for base64 at once. */
    static final int BLOCK = 8 << 10;

    private final QuickDigest digest = new QuickDigest();
    private final StoreNeutralFilter filter = new StoreNeutralFilter(IGNORED, digest);
    private final Unquoter unquoter = new Unquoter(filter);

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int at = offset, end = offset + length; at < end; at += BLOCK) {
        writeBlock(bytes, at, Math.min(end, at + BLOCK));
      }
    }

    /** Takes a block, and tells whether it was {@linkplain ByteSearch#isLikeBase64 like base64}. */
    boolean writeBlock(byte[] bytes, int from, int to) throws IOException {
      boolean base64 = ByteSearch.isLikeBase64(bytes, from, to);
      if (base64 && unquoter.passesWithoutSpace(bytes, to)) {
        filter.plain(bytes, from, to);
      } else {
        unquoter.write(bytes, from, to - from);
      }
      return base64;
    }

    public ContentId build() throws IOException {
      unquoter.close();
      filter.close();
      return read(ByteBuffer.wrap(digest.digest()));
    }
  }

  /** Drops each run of {@code >} that stands before "From ". */
  private static final class Unquoter extends BulkOutputStream {
    private static final byte[] QUOTED = ">From ".getBytes(US_ASCII);

    /** What is sought first. A whole {@link #QUOTED} starts and ends like every quoted word. */
    private static final byte[] START = {'>', 'F'};

    private final OutputStream out;
    private long heldQuotes;
    private int heldLetters;

    Unquoter(OutputStream out) {
      this.out = out;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      int end = offset + length;
      for (int at = offset; at < end; at++) {
        if (heldQuotes == 0) {
          int found = ByteSearch.indexOf(START, bytes, at, end);
          if (found < 0) {
            // The piece may end within the text that is sought.
            found = ByteSearch.either('>', '>', bytes, end - 1, end);
          }
          if (found < 0) {
            out.write(bytes, at, end - at);
            return;
          }
          int plainEnd = found;
          while (plainEnd > at && bytes[plainEnd - 1] == '>') {
            plainEnd--;
          }
          out.write(bytes, at, plainEnd - at);
          at = plainEnd;
        }
        take(bytes[at]);
      }
    }

    /** Whether a piece that has no space, and ends there, would be passed on whole as it is. */
    boolean passesWithoutSpace(byte[] bytes, int end) {
      return heldQuotes == 0 && ByteSearch.either('>', '>', bytes, end - QUOTED.length, end) < 0;
    }

    @Override
    public void close() throws IOException {
      release();
    }

    private void take(byte b) throws IOException {
      if (heldQuotes > 0 && b == QUOTED[heldLetters + 1]) {
        if (++heldLetters == QUOTED.length - 1) {
          heldQuotes = 0;
          release();
        }
        return;
      }
      if (b != '>' || heldLetters > 0) {
        release();
      }
      if (b == '>') {
        heldQuotes++;
      } else {
        out.write(b);
      }
    }

    private void release() throws IOException {
      for (; heldQuotes > 0; heldQuotes--) {
        out.write(QUOTED, 0, 1);
      }
      if (heldLetters > 0) {
        out.write(QUOTED, 1, heldLetters);
        heldLetters = 0;
      }
    }
  }
}
