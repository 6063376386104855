package dev.mailmend.store.smtp;

import static dev.mailmend.io.net.SecretMask.STARS;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.net.ConnectionTrace;
import java.io.IOException;
import java.io.OutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decides what the trace shows of an SMTP or LMTP connection. It follows the bytes, since Angus
 * speaks the first part of the dialogue.
 */
final class SmtpTrace {
  private static final int LONGEST_LINE = 4096;
  private static final Pattern AUTH = Pattern.compile("AUTH [\\w-]+");
  private static final Pattern CODES = Pattern.compile("\\d{3}([ -]\\d\\.\\d{1,3}\\.\\d{1,3}\\b)?");

  private final ConnectionTrace trace;
  private final StringBuilder command = new StringBuilder();
  private final StringBuilder reply = new StringBuilder();
  private boolean loggingIn;
  private boolean inData;
  private long dataBytes;

  SmtpTrace(ConnectionTrace trace) {
    this.trace = trace;
  }

  /** Returns a stream that also traces what is written to this one. */
  OutputStream watching(OutputStream out) {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        sent(bytes, offset, length);
        out.write(bytes, offset, length);
      }
    };
  }

  private synchronized void sent(byte[] bytes, int offset, int length) {
    if (inData) {
      dataBytes += length;
      return;
    }
    for (int i = offset; i < offset + length; i++) {
      if (endsLine(command, bytes[i] & 0xff)) {
        sent(take(command));
      }
    }
  }

  private void sent(String line) {
    Matcher auth = AUTH.matcher(line);
    if (loggingIn) {
      trace.sent(STARS);
    } else if (auth.lookingAt()) {
      loggingIn = true;
      trace.sent(auth.end() == line.length() ? line : auth.group() + " " + STARS);
    } else {
      trace.sent(line);
    }
  }

  /** Notes that the client has stopped sending, to wait for a reply or to hang up. */
  synchronized void endData() {
    if (dataBytes > 0) {
      trace.sent("<" + dataBytes + " bytes>");
    }
    dataBytes = 0;
  }

  /** Takes each byte when the client uses it, so that a reply stands where it took effect. */
  synchronized void received(int b) {
    if (!endsLine(reply, b)) {
      return;
    }
    String line = take(reply);
    inData = line.startsWith("354");
    if (loggingIn) {
      // A server may repeat any part of a login in any form, so none of its free text is shown.
      Matcher codes = CODES.matcher(line);
      boolean coded = codes.lookingAt();
      trace.received(coded ? codes.group() + " " + STARS : STARS);
      loggingIn = !coded || line.startsWith("3") || line.startsWith("-", 3);
    } else {
      trace.received(line);
    }
  }

  private static boolean endsLine(StringBuilder line, int b) {
    if (b != '\n' && line.length() < LONGEST_LINE) {
      line.append((char) b);
    }
    return b == '\n';
  }

  /** A line that is too long loses its last word whole, since half a secret is not recognised. */
  private static String take(StringBuilder line) {
    String text =
        line.length() < LONGEST_LINE
            ? line.toString()
            : line.substring(0, Math.max(line.lastIndexOf(" "), 4)) + " ...";
    line.setLength(0);
    return text.endsWith("\r") ? text.substring(0, text.length() - 1) : text;
  }
}
