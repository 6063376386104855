package dev.mailmend.store.imap.protocol;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** IMAP's {@code date-time}, such as {@code 17-Jul-1996 02:44:25 -0700} (RFC 3501 §9). */
public final class InternalDate {
  private static final List<String> MONTHS =
      List.of("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec");
  private static final long LAST_SECOND = 253_402_300_799L;

  private InternalDate() {}

  /** Null if it is no date. The day may have one digit. */
  static @Nullable Instant parse(String text) {
    int dash = text.indexOf('-');
    try {
      int month = 0;
      while (!text.regionMatches(true, dash + 1, MONTHS.get(month), 0, 3)) {
        month++;
      }
      int zone = number(text, dash + 19, 5);
      return LocalDateTime.of(
              number(text, dash + 5, 4),
              month + 1,
              Integer.parseInt(text.substring(0, dash).strip()),
              number(text, dash + 10, 2),
              number(text, dash + 13, 2),
              Math.min(number(text, dash + 16, 2), 59))
          .toInstant(ZoneOffset.UTC)
          .minusSeconds(zone / 100 * 3600L + zone % 100 * 60L);
    } catch (IndexOutOfBoundsException | NumberFormatException | DateTimeException e) {
      return null;
    }
  }

  /** In quotes. A time before 1970, which servers refuse, or after 9999 becomes the nearest. */
  public static String format(Instant instant) {
    long second = Math.max(0, Math.min(instant.getEpochSecond(), LAST_SECOND));
    LocalDateTime time = LocalDateTime.ofEpochSecond(second, 0, ZoneOffset.UTC);
    String day = twoDigits(time.getDayOfMonth()) + "-" + MONTHS.get(time.getMonthValue() - 1);
    String clock =
        String.join(
            ":",
            twoDigits(time.getHour()),
            twoDigits(time.getMinute()),
            twoDigits(time.getSecond()));
    return '"' + day + "-" + time.getYear() + " " + clock + " +0000\"";
  }

  private static int number(String text, int start, int length) {
    return Integer.parseInt(text, start, start + length, 10);
  }

  private static String twoDigits(int number) {
    return (number < 10 ? "0" : "") + number;
  }
}
