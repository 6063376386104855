package dev.mailmend.store.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import dev.mailmend.store.imap.protocol.MimeParts;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Digests by which a copy on a server is compared with the message that was sent. */
final class CopyDigest extends OutputStream {
  private static final int HEADER_BYTES = 64 << 10;
  private static final Pattern HEADER_END = Pattern.compile("\n\r?\n");
  private static final Pattern MESSAGE_ID = Pattern.compile("(?im)^Message-ID:\\s*(<[^<>\\s]+>)");

  private final MessageDigest digest;

  CopyDigest() {
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  /** Returns a digest of all the message's bytes except its line ends. */
  static String ofBytes(Content content) throws IOException {
    var sum = new CopyDigest();
    content.writeTo(sum);
    return sum.text();
  }

  /** The Message-ID, which a server that rewrites mail keeps, or else the digest of the bytes. */
  static String ofIdentity(Content content) throws IOException {
    try (InputStream in = content.open()) {
      String start = new String(in.readNBytes(HEADER_BYTES), ISO_8859_1);
      Matcher id = MESSAGE_ID.matcher(HEADER_END.split(start, 2)[0]);
      return id.find() ? id.group(1) : ofBytes(content);
    }
  }

  /**
   * Returns a digest of the data in each part. It is the same for a binary part and for its base64
   * form.
   */
  static String ofParts(Content content) throws IOException {
    List<MimeParts.Leaf> leaves = MimeParts.of(content);
    if (leaves == null) {
      return ofBytes(content);
    }
    var sum = new CopyDigest();
    try (InputStream in = content.open()) {
      long at = 0;
      for (MimeParts.Leaf leaf : leaves) {
        MimeParts.copy(in, leaf.start() - at, OutputStream.nullOutputStream());
        try (OutputStream data = leaf.isBinary() ? Base64.getEncoder().wrap(sum) : sum) {
          MimeParts.copy(in, leaf.end() - leaf.start(), data);
        }
        sum.digest.update((byte) '\n');
        at = leaf.end();
      }
    }
    return sum.text();
  }

  @Override
  public void write(int b) {
    if (b != '\r' && b != '\n') {
      digest.update((byte) (b == 0 ? 0x80 : b));
    }
  }

  String text() {
    return HexFormat.of().formatHex(digest.digest());
  }
}
