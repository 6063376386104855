package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.MailDate;
import dev.mailmend.io.ByteSearch;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** When a message arrived, by the best evidence: its store's time, else Received, else Date. */
public final class Arrival {
  private static final long DAY = Duration.ofDays(1).toSeconds();
  private static final long YEAR = 365 * DAY;

  /** No date is longer, and a field that is costs no more than this. */
  private static final int DATE_LENGTH = 200;

  private Arrival() {}

  /**
   * The store's time, unless it is none or a dummy; else what the header that starts there says.
   */
  public static @Nullable Instant of(@Nullable Instant stored, byte[] head) {
    return isReal(stored) ? stored : inHeader(head);
  }

  /** A file's time counts unless it is clearly later than other evidence, as copying makes it. */
  public static Instant ofFile(Instant modified, @Nullable Instant evidence) {
    return evidence == null
            || (isReal(modified) && modified.getEpochSecond() < evidence.getEpochSecond() + DAY)
        ? modified
        : evidence;
  }

  /**
   * Programs that have no time write the start of an epoch or of some year in the last century, a
   * year far ahead, or git's fixed date.
   */
  public static boolean isReal(@Nullable Instant time) {
    if (time == null) {
      return false;
    }
    long seconds = time.getEpochSecond();
    return seconds > YEAR
        && seconds < System.currentTimeMillis() / 1000 + 10 * YEAR
        && (seconds % DAY != 0 || !isDummyDay(time));
  }

  /** The topmost Received is the last hop's, and so the nearest to arrival. */
  public static @Nullable Instant inHeader(byte[] head) {
    Instant date = null;
    int line = 0;
    while (line < head.length && head[line] != '\n' && head[line] != '\r') {
      int end = ByteSearch.nextLine(head, line);
      while (end < head.length && (head[end] == ' ' || head[end] == '\t')) {
        end = ByteSearch.nextLine(head, end);
      }
      int initial = head[line] | 0x20;
      String name = initial == 'r' || initial == 'd' ? HeaderShape.fieldName(head, line) : null;
      if ("Received".equalsIgnoreCase(name)) {
        Instant received = timeAfter(';', head, line, end);
        if (received != null) {
          return received;
        }
      } else if (date == null && "Date".equalsIgnoreCase(name)) {
        date = parse(head, line + "Date:".length(), end);
      }
      line = end;
    }
    return date;
  }

  /** A comment after the date may hold the mark too, so each is tried from the last. */
  private static @Nullable Instant timeAfter(char mark, byte[] head, int start, int end) {
    for (int at = end - 1; at > Math.max(start, end - DATE_LENGTH); at--) {
      Instant time = head[at] == mark ? parse(head, at + 1, end) : null;
      if (time != null) {
        return time;
      }
    }
    return null;
  }

  private static @Nullable Instant parse(byte[] head, int start, int end) {
    return MailDate.parse(new String(head, start, Math.min(end - start, DATE_LENGTH), UTF_8))
        .map(date -> date.time().toInstant())
        .filter(Arrival::isReal)
        .orElse(null);
  }

  private static boolean isDummyDay(Instant midnight) {
    LocalDate day = LocalDate.ofInstant(midnight, ZoneOffset.UTC);
    return midnight.equals(FromLine.GIT_DATE) || (day.getDayOfYear() == 1 && day.getYear() <= 2001);
  }
}
