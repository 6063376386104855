package dev.mailmend.store.smtp;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A server's answer (RFC 5321 §4.2).
 *
 * @param lines the text without its code; controls become spaces, so none can start another line
 */
public record Reply(int code, List<String> lines) {
  /** The server is closing the connection. */
  public static final int CLOSING = 421;

  private static final int MAX_LINES = 100;
  private static final int MAX_LINE_BYTES = 2048;
  private static final Pattern CODE = Pattern.compile("[2-5]\\d\\d(?:[ -]|$)");
  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  /** The enhanced codes of a full mailbox and of a message that is too large (RFC 3463). */
  private static final Pattern STORAGE = Pattern.compile("5\\.[23]\\.\\d");

  public Reply {
    lines = lines.stream().map(line -> CONTROL.matcher(line).replaceAll(" ")).toList();
  }

  public Reply(int code, String text) {
    this(code, List.of(text));
  }

  /** Reads a reply to its end, and keeps as much of its text as anyone would read. */
  static Reply read(InputStream in) throws IOException {
    List<String> lines = new ArrayList<>();
    while (true) {
      String line = readLine(in);
      if (!CODE.matcher(line).lookingAt()) {
        throw new ProtocolException(
            "its answer is not SMTP: " + CONTROL.matcher(line).replaceAll(" "));
      } else if (lines.size() < MAX_LINES) {
        lines.add(line.substring(Math.min(4, line.length())));
      }
      if (!line.startsWith("-", 3)) {
        return new Reply(Integer.parseInt(line, 0, 3, 10), lines);
      }
    }
  }

  private static String readLine(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int b = in.read(); b != '\n'; b = in.read()) {
      if (b < 0) {
        throw new EOFException("it closed the connection");
      } else if (b != '\r' && line.size() < MAX_LINE_BYTES) {
        line.write(b);
      }
    }
    return SmtpText.decode(line.toByteArray());
  }

  /**
   * Returns this as an answer to RCPT. There 552 is RFC 821's code for too many recipients, and
   * means 452 (RFC 5321 §4.5.3.1.10), unless its enhanced code gives another cause.
   */
  Reply toRecipient() {
    if (code != 552 || STORAGE.matcher(lines.get(0)).lookingAt()) {
      return this;
    }
    return new Reply(452, lines.stream().map(line -> line.replaceFirst("^5\\.", "4.")).toList());
  }

  public boolean accepted() {
    return code / 100 == 2;
  }

  /** Whether the server waits for more, as it does after DATA. */
  boolean goesOn() {
    return code / 100 == 3;
  }

  public boolean permanent() {
    return code / 100 == 5;
  }

  /** The reply as it goes over the wire. */
  public byte[] toBytes() {
    StringBuilder wire = new StringBuilder();
    for (int i = 0; i < lines.size(); i++) {
      wire.append(code).append(i + 1 < lines.size() ? '-' : ' ').append(lines.get(i));
      wire.append("\r\n");
    }
    return SmtpText.encode(wire.toString());
  }

  @Override
  public String toString() {
    return code + " " + String.join(" ", lines);
  }
}
