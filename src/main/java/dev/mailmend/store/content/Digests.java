package dev.mailmend.store.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** SHA-256, in the forms that state files use. */
public final class Digests {
  /** It is only ever copied, which is much quicker than asking the providers for each message. */
  private static final MessageDigest UNUSED = lookUp();

  private Digests() {}

  public static MessageDigest sha256() {
    try {
      return (MessageDigest) UNUSED.clone();
    } catch (CloneNotSupportedException providerWithoutCopies) {
      return lookUp();
    }
  }

  /** Sixteen hex digits that can stand for any text in a file name. */
  public static String label(String text) {
    return HexFormat.of().formatHex(sha256().digest(text.getBytes(UTF_8)), 0, 8);
  }

  private static MessageDigest lookUp() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }
}
