package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.MailDate;
import dev.mailmend.io.ByteSearch;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The line that starts an mbox entry, "From sender Thu Aug 22 12:36:23 2002" (RFC 4155). */
public final class FromLine {
  public static final String START = "From ";

  /** A longer line is never one. */
  public static final int MAX_LENGTH = 1000;

  /** The sender that mailmend writes where it knows none. */
  public static final String NO_SENDER = "MAILER-DAEMON";

  /** How the lines start that mailmend writes for stored mail. */
  public static final String OWN_START = START + NO_SENDER + " ";

  /** The date that git puts into the first line of every patch. */
  public static final Instant GIT_DATE = Instant.ofEpochSecond(1_000_684_800);

  public static final int COMMIT_LENGTH = 40;

  private static final List<String> MONTHS =
      List.of("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec");
  private static final List<String> DAYS = List.of("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");

  private FromLine() {}

  /** The line for a message, with its line end. */
  public static byte[] of(String sender, Instant arrival) {
    LocalDateTime time = LocalDateTime.ofInstant(arrival, ZoneOffset.UTC);
    boolean usable =
        !sender.isEmpty()
            && sender.length() < 256
            && sender.chars().allMatch(c -> c > ' ' && c < 0x7F && c != ':');
    return String.format(
            Locale.ROOT,
            "From %s %s %s %2d %tT %04d\n",
            usable ? sender : NO_SENDER,
            DAYS.get(time.getDayOfWeek().getValue() - 1),
            MONTHS.get(time.getMonthValue() - 1),
            time.getDayOfMonth(),
            time,
            Math.max(0, Math.min(9999, time.getYear())))
        .getBytes(US_ASCII);
  }

  /** Whether the bytes start with "From " there, other than as the obsolete field "From :". */
  public static boolean startsAt(byte[] bytes, int index) {
    int i = index + START.length();
    if (i > bytes.length || !new String(bytes, index, START.length(), ISO_8859_1).equals(START)) {
      return false;
    }
    while (i < bytes.length && (bytes[i] == ' ' || bytes[i] == '\t')) {
      i++;
    }
    return i == bytes.length || bytes[i] != ':';
  }

  /** Whether the text starts with a From_ line, in whatever form an editor saved it. */
  public static boolean startsText(byte[] head) {
    Charset utf16 = FileSignatures.utf16(head);
    byte[] text = utf16 == null ? head : new String(head, utf16).getBytes(UTF_8);
    int start = FileSignatures.textStart(text);
    if (!startsAt(text, start)) {
      return false;
    }
    String top = new String(text, start, Math.min(text.length - start, 2 * MAX_LENGTH), ISO_8859_1);
    List<String> lines = top.lines().limit(2).toList();
    return lines.get(0).length() < MAX_LENGTH - 2
        && (time(lines.get(0)) != null
            || isPlausible(lines.get(0))
            || (lines.size() > 1
                && HeaderShape.fieldName(lines.get(1).getBytes(ISO_8859_1), 0) != null));
  }

  /**
   * The time, if the line ends in a date as C's ctime writes it, perhaps with a zone on either side
   * of the year or UUCP's "remote from". Without a numeric zone it is UTC.
   */
  public static @Nullable Instant time(String line) {
    List<String> words = words(line);
    for (int i = 1; i + 3 < words.size(); i++) {
      if (MONTHS.contains(words.get(i)) && DAYS.contains(words.get(i - 1))) {
        return time(words.subList(i, words.size()));
      }
    }
    return null;
  }

  /** The time in whatever spelling follows the sender, such as RFC 5322's or ISO 8601's. */
  public static @Nullable Instant anyTime(String line) {
    Instant time = time(line);
    List<String> words = words(line);
    if (time != null || words.size() < 3 || words.size() > 10 || line.indexOf(':') < 0) {
      return time;
    }
    String date = String.join(" ", words.subList(2, words.size()));
    return ",.:".indexOf(date.charAt(date.length() - 1)) >= 0
        ? null
        : MailDate.parse(date).map(read -> read.time().toInstant()).orElse(null);
  }

  /** Whether it is the first line of a patch as git writes it. */
  public static boolean startsPatch(byte[] line) {
    return GIT_DATE.equals(time(new String(line, ISO_8859_1)));
  }

  /** Whether a line with ctime's date starts after that index. */
  public static boolean followsIn(byte[] bytes, int index) {
    byte[] start = ("\n" + START).getBytes(US_ASCII);
    for (int at = ByteSearch.indexOf(start, bytes, index, bytes.length);
        at >= 0;
        at = ByteSearch.indexOf(start, bytes, at + 1, bytes.length)) {
      int end = ByteSearch.lineFeed(bytes, at + 1, Math.min(bytes.length, at + MAX_LENGTH));
      if (end > 0 && time(new String(bytes, at, end - at, ISO_8859_1)) != null) {
        return true;
      }
    }
    return false;
  }

  /** Whether a line without such a date may still be one: a lone sender, or some other date. */
  public static boolean isPlausible(String line) {
    List<String> words = words(line);
    if (words.size() <= 2) {
      String sender = words.size() < 2 ? "-" : words.get(1);
      return sender.equals("-") || sender.equals(NO_SENDER) || sender.contains("@");
    }
    return words.stream().anyMatch(word -> word.length() >= 8 && word.split(":", -1).length >= 3)
        && !line.stripTrailing().endsWith(",")
        && !line.stripTrailing().endsWith(":");
  }

  private static @Nullable Instant time(List<String> date) {
    try {
      int year = -1;
      ZoneOffset zone = ZoneOffset.UTC;
      for (String word : date.subList(3, date.size())) {
        if (word.equals("remote")) {
          break;
        } else if (word.startsWith("+") || word.startsWith("-")) {
          zone = ZoneOffset.of(word);
        } else if (Character.isDigit(word.charAt(0))) {
          year = Integer.parseInt(word);
        } else if (!word.equals(word.toUpperCase(Locale.ROOT))) {
          return null;
        }
      }
      String[] clock = date.get(2).split(":", -1);
      if (year < 0 || clock.length < 2) {
        return null;
      }
      return LocalDateTime.of(
              year >= 100 ? year : year + (year < 70 ? 2000 : 1900),
              MONTHS.indexOf(date.get(0)) + 1,
              Integer.parseInt(date.get(1)),
              Integer.parseInt(clock[0]),
              Integer.parseInt(clock[1]),
              clock.length > 2 ? Math.min(59, Integer.parseInt(clock[2])) : 0)
          .toInstant(zone);
    } catch (NumberFormatException | DateTimeException notADate) {
      return null;
    }
  }

  private static List<String> words(String line) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= line.length(); i++) {
      if (i == line.length() || line.charAt(i) <= ' ') {
        if (i > start) {
          words.add(line.substring(start, i));
        }
        start = i + 1;
      }
    }
    return words;
  }
}
