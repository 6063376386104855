package dev.mailmend.store.content;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;

/**
 * The SHA-256 of a message without what stores change: carriage returns, final newlines, NUL (which
 * IMAP cannot carry), and the fields in which an mbox keeps flags and lengths. The change record
 * holds it, so it never changes.
 */
public final class Fingerprint {
  static final List<String> FRAMING =
      List.of(
          "status:",
          "x-status:",
          "x-keywords:",
          "content-length:",
          "x-mozilla-status:",
          "x-mozilla-status2:",
          "x-mozilla-keys:",
          "x-uid:",
          "x-imapbase:");

  private static final FieldStarts IGNORED = new FieldStarts(FRAMING);

  private Fingerprint() {}

  public static String of(Content content) throws IOException {
    Builder builder = new Builder();
    content.writeTo(builder);
    return builder.build();
  }

  /** Takes a message a piece at a time. */
  public static final class Builder extends BulkOutputStream {
    private final MessageDigest digest = Digests.sha256();
    private final StoreNeutralFilter filter =
        new StoreNeutralFilter(
            IGNORED, new DigestOutputStream(OutputStream.nullOutputStream(), digest));

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      filter.write(bytes, offset, length);
    }

    public String build() throws IOException {
      filter.close();
      return HexFormat.of().formatHex(digest.digest());
    }
  }
}
