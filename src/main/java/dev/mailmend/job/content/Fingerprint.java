package dev.mailmend.job.content;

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

  private static final byte[][] IGNORED = StoreNeutralFilter.fieldStarts(FRAMING);

  private Fingerprint() {}

  public static String of(Content content) throws IOException {
    MessageDigest digest = Digests.sha256();
    try (OutputStream filter =
        new StoreNeutralFilter(
            IGNORED, new DigestOutputStream(OutputStream.nullOutputStream(), digest))) {
      content.writeTo(filter);
    }
    return HexFormat.of().formatHex(digest.digest());
  }
}
