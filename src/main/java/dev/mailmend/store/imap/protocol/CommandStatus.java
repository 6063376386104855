package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.imap.quirks.Quirk;
import java.util.Locale;
import java.util.regex.Pattern;
import org.eclipse.angus.mail.iap.Response;

/**
 * How a server ended a command.
 *
 * @param text with its response code, on one line
 */
public record CommandStatus(Verdict verdict, String text) {
  /** What follows from a status. Few servers keep to RFC 5530's codes, so words count too. */
  public enum Verdict {
    OK,
    /** The server is busy, throttles, or hangs up. */
    LATER,
    /** The quota is used up. */
    FULL,
    REFUSED
  }

  /** These words speak of the server or the account, and never of one message. */
  private static final Pattern THROTTLED =
      Pattern.compile(
          "^\\[(INUSE|THROTTLED)]|throttl|rate limit|server (is )?(too )?busy"
              + "|too many (simultaneous|concurrent|connections|requests|commands)",
          Pattern.CASE_INSENSITIVE);

  private static final Pattern LATER =
      Pattern.compile(
          "^\\[UNAVAILABLE]|try again later|server (is )?unavailable"
              + "|temporar(ily|y (error|fail|problem))",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern FULL =
      Pattern.compile(
          "^\\[OVERQUOTA]|over quota|quota (limit )?exceeded|exceeded.*quota|mailbox (is )?full",
          Pattern.CASE_INSENSITIVE);

  static CommandStatus of(Response response, ImapCommand command) {
    String text = textOf(response);
    if (response.isOK()) {
      return new CommandStatus(Verdict.OK, text);
    }
    String own = command.withoutEcho(text);
    if (isThrottling(own)) {
      return new CommandStatus(Verdict.LATER, text);
    }
    boolean later = LATER.matcher(own).find();
    if (response.isBYE()) {
      // Dovecot hangs up on a message that it cannot read, and will do so again.
      boolean lasting = !later && own.startsWith("FETCH failed");
      return new CommandStatus(lasting ? Verdict.REFUSED : Verdict.LATER, text);
    }
    if (later && !own.startsWith("[OVERQUOTA]")) {
      return new CommandStatus(Verdict.LATER, text);
    }
    return new CommandStatus(FULL.matcher(own).find() ? Verdict.FULL : Verdict.REFUSED, text);
  }

  static String textOf(Response response) {
    response.reset();
    String text = new String(response.getRest().getBytes(ISO_8859_1), UTF_8);
    return text.replaceAll("\\p{Cc}", " ").strip();
  }

  public boolean ok() {
    return verdict == Verdict.OK;
  }

  public boolean later() {
    return verdict == Verdict.LATER;
  }

  /** Whether the server asks for a pause, so that nothing is gained by asking for less. */
  public boolean throttles() {
    return later() && isThrottling(text);
  }

  private static boolean isThrottling(String text) {
    return (THROTTLED.matcher(text).find() && !text.startsWith("[OVERQUOTA]"))
        || Quirk.BACK_OFF.showsIn(text)
        || Quirk.BANDWIDTH_LIMIT.showsIn(text)
        || Quirk.NOT_CONNECTED.showsIn(text);
  }

  public boolean hasCode(String name) {
    return code(text)[0].equals(name);
  }

  /** The words of the response code that starts a text, in upper case; one empty word if none. */
  public static String[] code(String text) {
    int end = text.startsWith("[") ? text.indexOf(']') : -1;
    return text.substring(end < 0 ? 0 : 1, Math.max(end, 0))
        .toUpperCase(Locale.ROOT)
        .split(" ", -1);
  }
}
