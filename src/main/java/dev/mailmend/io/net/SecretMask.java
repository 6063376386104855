package dev.mailmend.io.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.regex.Pattern;

/** Takes a secret out of a server's words, since some servers repeat what they were sent. */
public final class SecretMask {
  /** What stands where something was taken out. */
  public static final String STARS = "***";

  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{4,}={0,2}");

  private SecretMask() {}

  /** Finds the secret as it is, as in a quoted string, and within base64. */
  public static String apply(String secret, String text) {
    if (secret.isEmpty()) {
      return text;
    }
    return BASE64
        .matcher(text)
        .replaceAll(run -> encodes(run.group(), secret) ? STARS : run.group())
        .replace(secret.replace("\\", "\\\\").replace("\"", "\\\""), STARS)
        .replace(secret, STARS);
  }

  /** The run may begin and end anywhere in a group of four. */
  private static boolean encodes(String run, String secret) {
    String digits = run.replace("=", "");
    for (int skipped = 0; skipped < 4; skipped++) {
      int end = digits.length() - ((digits.length() - skipped) % 4 == 1 ? 1 : 0);
      byte[] decoded = Base64.getDecoder().decode(digits.substring(skipped, end));
      if (new String(decoded, UTF_8).contains(secret)) {
        return true;
      }
    }
    return false;
  }
}
