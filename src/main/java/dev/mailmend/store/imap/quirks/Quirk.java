package dev.mailmend.store.imap.quirks;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The known quirks of servers: the symptom, what we do about it, and the public source. None is
 * chosen by host name, so any server that shows the symptom gets the same treatment. {@code
 * QuirkTest} imitates each. "FAQ" is the directory FAQ.d of imapsync, and "owner/name#N" is an
 * issue on GitHub.
 */
public enum Quirk {
  /**
   * Yahoo shows only a folder's newest mail until UIDONLY is enabled, and then takes no sequence
   * numbers. We enable it and list by ranges of UIDs, which needs no PARTIAL. See RFC 9586 and
   * djc/imap-proto#198.
   */
  NEWEST_MAIL_ONLY,

  /**
   * Yahoo carries out a command for a limited number of messages only, and still answers OK. Our
   * commands stay within the number that it announces. See RFC 9738.
   */
  MESSAGE_LIMIT,

  /**
   * Exchange gives a notice of its own for a message that it cannot convert. That message counts as
   * unreadable; {@link StandIn} tells the notice. See jstedfast/MailKit#1451.
   */
  STAND_IN_MESSAGE,

  /**
   * Exchange lists the room that a message takes in its store as RFC822.SIZE. A shorter body is
   * taken if the server has no more of it. See Microsoft's notes on RFC 3501 §6.4.5 (ee624465).
   */
  ESTIMATED_SIZES("Microsoft Exchange", ""),

  /**
   * Exchange rewrites what it stores, and Cyrus writes X for each 8-bit byte of a header. Such a
   * copy is read back and named. See the option munge8bit in cyrusimap/cyrus-imapd#6078.
   */
  ALTERED_COPY,

  /**
   * Microsoft 365 refuses every command for a time, which it names. The job waits that long. See
   * imapsync/imapsync#198.
   */
  BACK_OFF("Back-?off Time: *(\\d{1,12}) *milli", ""),

  /**
   * Microsoft 365 accepts a login, but the session has no mailbox. We log in again. See
   * FAQ.Office365.txt.
   */
  NOT_CONNECTED(
      "authenticated but not connected",
      "if that lasts, check the password or token, and that it may open this mailbox by IMAP"),

  /**
   * Microsoft 365 offers AUTH=PLAIN and refuses it, though LOGIN takes the same password. We try
   * both. See jstedfast/MailKit#849.
   */
  PLAIN_FAILS,

  /**
   * Exchange hangs up when a certain folder is opened. That costs one folder. See FAQ.Exchange.txt.
   */
  HANGS_UP_ON_FOLDER,

  /**
   * Gmail hangs up on an APPEND whose bytes it dislikes. That message is set aside. See
   * imapsync/imapsync#124.
   */
  HANGS_UP_ON_MESSAGE,

  /**
   * Gmail answers [OVERQUOTA] when the day's traffic is used up, though the account has room. The
   * job ends as after throttling. See ljmerza/ha-email-sensor#16.
   */
  BANDWIDTH_LIMIT("bandwidth limit", "such a limit can last a day, so run again later"),

  /**
   * Gmail answers OK to the APPEND of a message that it has already, and keeps only one. The second
   * is set aside. See FAQ.Gmail.txt.
   */
  DROPS_TWINS,

  /**
   * A server with UTF8=ACCEPT takes and shows headers in UTF-8 only once that is enabled, and then
   * has its mailboxes' names in UTF-8 too. An older one also wants the word UTF8 in APPEND. See RFC
   * 6855 §4 and RFC 9755 §B.1.
   */
  UTF8_ON_REQUEST,

  /**
   * NetEase opens no folder for a client that has not sent ID. We send it wherever it is offered.
   * See OfflineIMAP/offlineimap#696.
   */
  WANTS_ID,

  /**
   * Domino announces a message's literal with the wrong size. The message is fetched alone, and
   * read up to the end of the command. See planetaryescape/mxr#216.
   */
  WRONG_LITERAL_SIZE,

  /**
   * DavMail swapped the two numbers of APPENDUID. Where they do not fit, the copy is looked for.
   * See mguessan/davmail#315.
   */
  WRONG_APPENDUID,

  /**
   * A server has no body for a message that it lists, each time. That costs one message. See
   * imapsync/imapsync#79 and #119.
   */
  NO_BODY,

  /**
   * Exchange and Domino leave a name in LIST unquoted, although it has spaces or tabs. The rest of
   * the line is the name. See jstedfast/MailKit#945 and IndySockets/Indy#329.
   */
  UNQUOTED_NAME,

  /**
   * Servers refuse names for their characters, their length, or because they are reserved. The
   * folder gets a close name. See FAQ.Gmail.txt and FAQ.Office365.txt.
   */
  REFUSED_NAME,

  /**
   * A server refuses or drops the spaces around a name. The folder gets the name without them. See
   * FAQ.Gmail.txt.
   */
  TRIMMED_NAME,

  /**
   * Exchange takes names that differ only in case for one. The second folder gets a close name. See
   * "Mailbox already exists" in FAQ.Exchange.txt.
   */
  NAME_IGNORES_CASE;

  private static final String NO_WORDS = "(?!)";

  private final Pattern words;
  private final String advice;

  Quirk() {
    this(NO_WORDS, "");
  }

  /**
   * @param words what a server says that shows the quirk
   * @param advice for the user, if the job ends on those words
   */
  Quirk(String words, String advice) {
    this.words = Pattern.compile(words, Pattern.CASE_INSENSITIVE);
    this.advice = advice;
  }

  public boolean showsIn(String text) {
    return words.matcher(text).find();
  }

  /** The pause that a server's text asks for, or zero. */
  public static Duration backOff(String text) {
    Matcher time = BACK_OFF.words.matcher(text);
    return Duration.ofMillis(time.find() ? Long.parseLong(time.group(1)) : 0);
  }

  /** A server's text, followed by what the user can do about it where that is known. */
  public static String withAdvice(String text) {
    for (Quirk quirk : values()) {
      if (!quirk.advice.isEmpty() && quirk.showsIn(text)) {
        return text + "; " + quirk.advice;
      }
    }
    return text;
  }
}
