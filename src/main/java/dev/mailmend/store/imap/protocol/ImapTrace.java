package dev.mailmend.store.imap.protocol;

import static dev.mailmend.io.net.SecretMask.STARS;
import static java.util.regex.Pattern.CASE_INSENSITIVE;

import dev.mailmend.io.net.ConnectionTrace;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decides what the trace shows of an IMAP connection's lines; it is never given a literal. Where
 * mail or a secret could stand, it shows only what it knows to be neither.
 */
final class ImapTrace {
  private static final Pattern LOGIN = Pattern.compile("m\\d+ (LOGIN|AUTHENTICATE [\\w-]+)");
  private static final Pattern TAGGED = Pattern.compile("m\\d* (OK|NO|BAD)\\b", CASE_INSENSITIVE);
  private static final Pattern LOGIN_ANSWER =
      Pattern.compile(
          "\\* CAPABILITY .*|\\+|(\\*|m\\d+) (OK|NO|BAD|BYE)( \\[(CAPABILITY [^]]*|(?-i:[A-Z-]+))])?",
          CASE_INSENSITIVE);
  private static final Pattern FETCH = Pattern.compile("\\* +\\d+ +(UID)?FETCH", CASE_INSENSITIVE);
  private static final Pattern FETCH_SYNTAX =
      Pattern.compile(
          "[ ()]+|NIL\\b|~?\\{\\d+}$|(UID|RFC822\\.SIZE|X-GM-MSGID|X-GM-THRID) \\d+"
              + "|(FLAGS|MODSEQ|EMAILID|THREADID) \\([^()\"]*\\)|INTERNALDATE \"[\\w :+-]{0,32}\""
              + "|X-GM-LABELS \\([^()]*\\)|(BODY|BINARY)\\[[\\w .()-]*](<\\d+>)?"
              + "|RFC822(\\.HEADER|\\.TEXT)?\\b|ENVELOPE\\b",
          CASE_INSENSITIVE);

  private final ConnectionTrace trace;
  private final StringBuilder unsent = new StringBuilder();
  private boolean loggingIn;
  private boolean inFetch;

  /** After a literal with a wrong size, the rest of a message looks like responses. */
  private boolean mailMayFollow;

  ImapTrace(ConnectionTrace trace) {
    this.trace = trace;
  }

  /** Takes a piece of a line; the last piece ends with CRLF. */
  void sent(String text) {
    unsent.append(text);
    if (!text.endsWith("\r\n")) {
      return;
    }
    String line = unsent.substring(0, unsent.length() - 2);
    unsent.setLength(0);
    Matcher login = LOGIN.matcher(line);
    if (loggingIn) {
      trace.sent(STARS);
    } else if (login.lookingAt()) {
      loggingIn = true;
      trace.sent(start(login, line));
    } else if (!line.isEmpty()) {
      trace.sent(line);
    }
  }

  /** Takes a response's first line, or what follows one of its literals. */
  void received(String line, boolean afterLiteral) {
    boolean tagged = !afterLiteral && TAGGED.matcher(line).lookingAt();
    Matcher fetch = FETCH.matcher(line);
    if (!afterLiteral) {
      inFetch = fetch.lookingAt();
    }
    if (loggingIn) {
      // A server may repeat any part of a login in any form, so none of its free text is shown.
      Matcher answer = LOGIN_ANSWER.matcher(line);
      trace.received(!afterLiteral && answer.lookingAt() ? start(answer, line) : STARS);
    } else if (inFetch) {
      trace.received(withoutMail(line, afterLiteral ? 0 : fetch.end()));
    } else if (tagged
        || (!mailMayFollow && (afterLiteral || line.startsWith("* ") || line.startsWith("+")))) {
      trace.received(line);
    } else {
      mailMayFollow = true;
      trace.received(size(line.length()));
    }
    if (tagged) {
      loggingIn = false;
      mailMayFollow = false;
    }
  }

  private static String start(Matcher shown, String line) {
    return shown.end() == line.length() ? line : shown.group() + " " + STARS;
  }

  private String withoutMail(String line, int from) {
    StringBuilder shown = new StringBuilder(line.substring(0, from));
    Matcher syntax = FETCH_SYNTAX.matcher(line);
    int at = from;
    while (at < line.length()) {
      int close = closingQuote(line, at);
      if (close > 0) {
        shown.append('"').append(size(close - at - 1)).append('"');
        at = close + 1;
      } else if (syntax.region(at, line.length()).lookingAt()) {
        shown.append(syntax.group());
        at = syntax.end();
      } else {
        mailMayFollow = true;
        return shown + size(line.length() - at);
      }
    }
    mailMayFollow |= !line.endsWith(")") && !line.endsWith("}");
    return shown.toString();
  }

  /** Where the quoted string that starts here ends, or -1 if there is no whole one. */
  private static int closingQuote(String line, int open) {
    if (line.charAt(open) != '"') {
      return -1;
    }
    int at = open + 1;
    while (at < line.length() && line.charAt(at) != '"') {
      at += line.charAt(at) == '\\' ? 2 : 1;
    }
    return at < line.length() ? at : -1;
  }

  private static String size(int bytes) {
    return "<" + bytes + " bytes>";
  }
}
