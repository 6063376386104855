package dev.mailmend.store.smtp;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What a server offers in its answer to EHLO.
 *
 * @param parameters the rest of each line, by its keyword in upper case
 */
public record Extensions(Map<String, String> parameters) {
  public static final String DSN = "DSN";
  public static final String EIGHT_BIT = "8BITMIME";
  public static final String PIPELINING = "PIPELINING";
  public static final String SIZE = "SIZE";
  public static final String UTF8 = "SMTPUTF8";
  public static final String XFORWARD = "XFORWARD";

  /** Reads the lines of an answer to EHLO, such as {@code SIZE 1000}. */
  public static Extensions of(List<String> lines) {
    Map<String, String> parameters = new HashMap<>();
    for (String line : lines) {
      String[] words = line.strip().split(" ", 2);
      parameters.put(words[0].toUpperCase(Locale.ROOT), words.length > 1 ? words[1].strip() : "");
    }
    return new Extensions(Map.copyOf(parameters));
  }

  public boolean has(String keyword) {
    return parameters.containsKey(keyword);
  }

  public String parameter(String keyword) {
    return parameters.getOrDefault(keyword, "");
  }

  /** The largest message that the server takes, as far as it says (RFC 1870 §4). */
  public long sizeLimit() {
    try {
      long limit = has(SIZE) ? Long.parseLong(parameter(SIZE)) : 0;
      return limit > 0 ? limit : Long.MAX_VALUE;
    } catch (NumberFormatException noFigure) {
      return Long.MAX_VALUE;
    }
  }
}
