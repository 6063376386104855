package dev.mailmend.job.content;

import dev.mailmend.store.Content;
import java.io.IOException;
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

  private static final byte[][] IGNORED = StoreNeutralDigest.fieldStarts(FRAMING);

  private Fingerprint() {}

  public static String of(Content content) throws IOException {
    StoreNeutralDigest digester = new StoreNeutralDigest(IGNORED);
    content.writeTo(digester);
    return HexFormat.of().formatHex(digester.digest());
  }
}
