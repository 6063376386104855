package dev.mailmend.store.imap.quirks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;

/** Tells Exchange's notice about a message from the message: {@link Quirk#STAND_IN_MESSAGE}. */
public final class StandIn {
  private static final int HEADER_BYTES = 1024;
  private static final Pattern HEADER_END = Pattern.compile("\n\r?\n");

  /** The sender is the same in every language, and the subject for every sender. */
  private static final Pattern NOTICE =
      Pattern.compile(
          "(?im)^From: \"?Microsoft Exchange Server[^@\n]*$"
              + "|^Subject: Retrieval using the IMAP4 protocol failed");

  private static final Pattern TRAVELLED = Pattern.compile("(?im)^(Message-ID|Received):");

  private StandIn() {}

  /**
   * A notice that an earlier migration has stored as mail is no stand-in: it has the listed size,
   * and names another UID than its own.
   */
  public static boolean is(Content body, long uid, long listedSize) throws IOException {
    String start;
    try (InputStream in = body.open()) {
      start = new String(in.readNBytes(HEADER_BYTES), ISO_8859_1);
    }
    if (!start.contains("IMAP4")) {
      return false;
    }
    String header = HEADER_END.split(start, 2)[0].replaceAll("\r?\n[ \t]+", " ");
    return NOTICE.matcher(header).find()
        && !TRAVELLED.matcher(header).find()
        && (body.size() != listedSize
            || Pattern.compile("(?im)^Subject:.* " + uid + "$").matcher(header).find());
  }
}
