package dev.mailmend.store.content;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.regex.Pattern;

/**
 * What two copies have in common that one server has made of the same message, although it stamps
 * each or gives it new boundaries: the arrival time, the fields that a reader sees, and the body
 * without its boundaries.
 */
public final class Likeness extends BulkOutputStream {
  private static final int LONGEST_LINE = 1000;
  private static final Pattern SEEN = Pattern.compile("(?i)(Message-ID|Date|From|To|Cc|Subject):");

  private final MessageDigest digest = Digests.sha256();
  private final byte[] line = new byte[LONGEST_LINE];
  private int filled;
  private boolean inHeader = true;
  private boolean counts;

  private Likeness() {}

  public static ContentId of(Mail copy) throws IOException {
    var likeness = new Likeness();
    likeness.digest.update(String.valueOf(copy.entry().arrival()).getBytes(ISO_8859_1));
    copy.content().writeTo(likeness);
    likeness.endLine();
    return ContentId.read(ByteBuffer.wrap(likeness.digest.digest()));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      line[filled++] = bytes[i];
      if (bytes[i] == '\n' || filled == line.length) {
        endLine();
      }
    }
  }

  private void endLine() {
    String text = new String(line, 0, filled, ISO_8859_1);
    inHeader &= !text.equals("\r\n") && !text.equals("\n");
    if (!inHeader) {
      counts = !(text.startsWith("--") && text.indexOf(' ') < 0) && !text.contains("boundary=");
    } else if (!text.startsWith(" ") && !text.startsWith("\t")) {
      counts = SEEN.matcher(text).lookingAt();
    }
    digest.update(line, 0, counts ? filled : 0);
    filled = 0;
  }
}
