package dev.mailmend.option;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads sizes, times, dates, numbers and addresses as users type them. A bad one is an {@link
 * IllegalArgumentException} that shows the right form.
 */
public final class Values {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,15}(?:\\.\\d{1,2})?) ?(?:([kmg])i?)?b?");
  private static final Pattern TIME = Pattern.compile("(\\d{1,9}) ?(ms|s|m|h|)");

  private Values() {}

  /** Bytes, or a number with K, M or G, which are powers of 1,024. */
  public static long size(String text) {
    Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int power = size.group(2) == null ? 0 : "kmg".indexOf(size.group(2)) + 1;
      long bytes = (long) (new BigDecimal(size.group(1)).doubleValue() * (1L << (10 * power)));
      if (bytes > 0) {
        return bytes;
      }
    }
    throw new IllegalArgumentException("expected a size such as 500K or 25M, not " + text);
  }

  /** Seconds, or a number with ms, s, m or h. */
  public static Duration duration(String text) {
    Matcher time = TIME.matcher(text.strip().toLowerCase(Locale.ROOT));
    long amount = time.matches() ? Long.parseLong(time.group(1)) : 0;
    if (amount == 0) {
      throw new IllegalArgumentException("expected a time such as 30s or 5m, not " + text);
    }
    return switch (time.group(2)) {
      case "ms" -> Duration.ofMillis(amount);
      case "m" -> Duration.ofMinutes(amount);
      case "h" -> Duration.ofHours(amount);
      default -> Duration.ofSeconds(amount);
    };
  }

  /** The start of a day in this machine's zone, or an exact time with its offset. */
  public static Instant instant(String text) {
    try {
      return text.contains("T")
          ? OffsetDateTime.parse(text.strip()).toInstant()
          : LocalDate.parse(text.strip()).atStartOfDay(ZoneId.systemDefault()).toInstant();
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "expected a date such as 2019-12-31 or 2019-12-31T18:00Z, not " + text, e);
    }
  }

  /** An envelope address, with or without its angle brackets. */
  public static String address(String text) {
    String address = text.strip().replaceFirst("^<(.*)>$", "$1");
    if (!address.matches("(?:\"[^\"\\p{Cntrl}]*\")?[^\\s\\p{Cntrl}<>,\"]+")) {
      throw new IllegalArgumentException(
          "expected one address such as ann@example.org, not " + text);
    }
    return address;
  }

  /** An envelope address, or the empty text for the null sender. */
  public static String sender(String text) {
    return text.isBlank() || text.strip().equals("<>") ? "" : address(text);
  }

  /** A whole number from 0 up. */
  public static int count(String text) {
    return atLeast(text, 0);
  }

  /** Reads a whole percentage, with or without its sign. */
  public static int percent(String text) {
    String digits = text.strip().replaceFirst(" ?%$", "");
    if (!digits.matches("\\d{1,3}") || Integer.parseInt(digits) > 100) {
      throw new IllegalArgumentException("expected a percentage from 0 to 100, not " + text);
    }
    return Integer.parseInt(digits);
  }

  /** A whole number from 1 up. */
  public static int positive(String text) {
    return atLeast(text, 1);
  }

  private static int atLeast(String text, int least) {
    if (!text.strip().matches("\\d{1,9}") || Integer.parseInt(text.strip()) < least) {
      throw new IllegalArgumentException(
          "expected a whole number from " + least + " up, not " + text);
    }
    return Integer.parseInt(text.strip());
  }
}
