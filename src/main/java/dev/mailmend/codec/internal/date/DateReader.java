package dev.mailmend.codec.internal.date;

import dev.mailmend.codec.MailDate;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects the parts of a date in whatever order they come, then sees what day they name. */
public final class DateReader {
  private static final Pattern STANDARD =
      Pattern.compile(
          "\\s*+(?:(mon|tue|wed|thu|fri|sat|sun),\\s*+)?\\d\\d?\\s++"
              + "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\s++(?:19|[2-9]\\d)\\d\\d\\s++"
              + "\\d\\d:\\d\\d(?::\\d\\d)?\\s++[+-]\\d\\d[0-5]\\d\\s*+");

  /** A time with colons, or the h.mm.ss of some locales once a whole date has gone before. */
  private static final Pattern TIME =
      Pattern.compile("(\\d\\d?)[:.](\\d\\d?)(?:[:.] *+(\\d\\d?)(?:[.,]\\d++)?)?(?!\\d)");

  private static final Pattern OFFSET = Pattern.compile("([+-])(\\d\\d?)(?::?([0-5]\\d))?(?!\\d)");
  private static final Pattern NUMBER = Pattern.compile("\\d++");
  private static final Pattern WORD = Pattern.compile("[ap]\\.m\\b|\\p{L}++");

  private static final int SECONDS_IN_HOUR = 3600;

  private final String text;
  private final Matcher matcher;
  private int position;

  private final List<String> numbers = new ArrayList<>();
  private int month;
  private @Nullable DayOfWeek weekday;
  private @Nullable LocalTime time;
  private @Nullable Integer zoneHours;
  private @Nullable Integer offsetSeconds;
  private boolean zoneNameSeen;
  private boolean offsetDisclaimed;

  private DateReader(String text) {
    this.text = text;
    this.matcher = WORD.matcher(text);
  }

  /** See {@link MailDate#parse}. */
  public static Optional<MailDate> read(String value) {
    try {
      return new DateReader(withoutComments(value)).read();
    } catch (DateTimeException outOfRange) {
      return Optional.empty();
    }
  }

  /** See {@link MailDate#isStandard}. */
  public static boolean isStandard(String value) {
    int comment = value.indexOf('(');
    String head = comment < 0 ? value : value.substring(0, comment);
    if (!STANDARD.matcher(head.toLowerCase(Locale.ROOT)).matches()
        || !withoutComments(value.substring(head.length())).isBlank()) {
      return false;
    }
    DateReader reader = new DateReader(withoutComments(head));
    try {
      return reader.read().isPresent() && reader.days().stream().allMatch(reader::fitsWeekday);
    } catch (DateTimeException outOfRange) {
      return false;
    }
  }

  private Optional<MailDate> read() {
    while (position < text.length()) {
      readPart();
    }
    List<LocalDate> days = days();
    if (days.size() > 1) {
      days = days.stream().filter(this::fitsWeekday).toList();
    }
    return days.size() == 1
        ? Optional.of(inZone(days.get(0).atTime(time == null ? LocalTime.MIDNIGHT : time)))
        : Optional.empty();
  }

  private void readPart() {
    if (time == null && at(TIME) && (hasDay() || matcher.group().contains(":"))) {
      int second = group(3) == 60 ? 59 : group(3); // java.time has no leap second
      time = LocalTime.of(group(1), group(2), second);
    } else if (time != null && offsetSeconds == null && !insideDay() && at(OFFSET)) {
      int seconds = group(2) * SECONDS_IN_HOUR + group(3) * 60;
      offsetSeconds = matcher.group(1).equals("-") ? -seconds : seconds;
      offsetDisclaimed = matcher.group().equals("-0000");
    } else if (at(NUMBER)) {
      // A number after the day and time, such as a zone without a sign, is ambiguous: skip it.
      if (time == null || !hasDay()) {
        numbers.add(matcher.group());
      }
    } else if (at(WORD)) {
      readWord(matcher.group().replace(".", ""));
    } else {
      position++;
      return;
    }
    position = matcher.end();
  }

  private void readWord(String word) {
    if (DateNames.month(word) > 0 && !hasDay()) {
      month = DateNames.month(word); // the later one: "mar" is also a Tuesday
    } else if (time != null && (word.equals("am") || word.equals("pm"))) {
      int hour = time.getHour();
      time = hour > 12 ? time : time.withHour(hour % 12 + (word.equals("pm") ? 12 : 0));
    } else if (zoneHours != null && (word.equals("dst") || word.equals("daylight"))) {
      zoneHours++;
    } else if (weekday == null && DateNames.weekday(word) != null) {
      weekday = DateNames.weekday(word);
    } else if (zoneHours == null && time != null && !zoneNameSeen) {
      // Only the first word counts: "AUS Eastern" is not the Eastern of America.
      zoneHours = DateNames.zoneHours(word);
      zoneNameSeen = hasDay();
    }
  }

  private boolean hasDay() {
    return numbers.size() >= numbersInDay();
  }

  private int numbersInDay() {
    return month == 0 ? 3 : 2;
  }

  /** Whether a hyphen here joins the parts of a day, as in {@code 10:15 3-Mar-09}. */
  private boolean insideDay() {
    return !hasDay() && text.charAt(position) == '-' && !numbers.isEmpty() && followsDayPart();
  }

  private boolean followsDayPart() {
    String before = text.substring(Math.max(0, position - 3), position);
    return before.indexOf(':') < 0 && !before.endsWith(" ");
  }

  /** Returns every day that the numbers can mean. */
  private List<LocalDate> days() {
    if (numbers.size() != numbersInDay()
        || numbers.stream().anyMatch(number -> number.length() > 4)) {
      return List.of();
    }
    String first = numbers.get(0);
    String second = numbers.get(1);
    boolean yearFirst = first.length() > 2 || Integer.parseInt(first) > 31;
    if (month > 0) {
      return (yearFirst ? day(first, month, second) : day(second, month, first)).toList();
    }
    String third = numbers.get(2);
    if (yearFirst) {
      return day(first, Integer.parseInt(second), third).toList();
    }
    Stream<LocalDate> dayFirst = day(third, Integer.parseInt(second), first);
    return text.contains(first + "." + second + ".")
        ? dayFirst.toList()
        : Stream.concat(dayFirst, day(third, Integer.parseInt(first), second)).distinct().toList();
  }

  /** Short years are read as RFC 5322 §4.3 says; so is the 0102 of a year-2000 bug. */
  private static Stream<LocalDate> day(String yearDigits, int month, String dayDigits) {
    int written = Integer.parseInt(yearDigits);
    int year = written < 50 ? written + 2000 : written < 200 ? written + 1900 : written;
    int day = Integer.parseInt(dayDigits);
    return yearDigits.length() > 1
            && year >= 1900
            && month >= 1
            && month <= 12
            && YearMonth.of(year, month).isValidDay(day)
        ? Stream.of(LocalDate.of(year, month, day))
        : Stream.empty();
  }

  private boolean fitsWeekday(LocalDate day) {
    return weekday == null || weekday == day.getDayOfWeek();
  }

  private MailDate inZone(LocalDateTime local) {
    if (offsetSeconds == null) {
      int hours = zoneHours == null ? 0 : zoneHours;
      return new MailDate(local.atOffset(ZoneOffset.ofHours(hours)), zoneHours != null);
    }
    if (Math.abs(offsetSeconds) > ZoneOffset.MAX.getTotalSeconds()) {
      return new MailDate(local.minusSeconds(offsetSeconds).atOffset(ZoneOffset.UTC), false);
    }
    return new MailDate(
        local.atOffset(ZoneOffset.ofTotalSeconds(offsetSeconds)), !offsetDisclaimed);
  }

  private boolean at(Pattern pattern) {
    return matcher.usePattern(pattern).region(position, text.length()).lookingAt();
  }

  private int group(int number) {
    String digits = matcher.group(number);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  /** Returns the value in lower case, with a space in place of each comment. */
  private static String withoutComments(String value) {
    FieldTokens tokens = new FieldTokens(value, CharClasses.ATEXT);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < tokens.size(); i++) {
      text.append(tokens.is(i, Kind.COMMENT) ? " " : tokens.source(i, i + 1));
    }
    return text.toString().toLowerCase(Locale.ROOT);
  }
}
