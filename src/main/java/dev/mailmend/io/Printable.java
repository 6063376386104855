package dev.mailmend.io;

import java.util.regex.Pattern;

/** Makes text from mail, servers and file names safe for one line of a terminal or log. */
public final class Printable {
  /** Apart, so that a command that only prints does not compile the pattern. */
  private static final class Formula {
    /** A spreadsheet that expects semicolons starts a cell after one, even inside quotes. */
    static final Pattern START =
        Pattern.compile("(?:^|(?<=;))(?=[\\h\"]*+[-=+@\uff0d\uff1d\uff0b\uff20])");
  }

  private Printable() {}

  /** Writes controls, line separators and direction overrides as escapes. */
  public static String of(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c)) {
        safe.append(String.format("\\x%02x", (int) c));
      } else if ((c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069)) {
        safe.append(String.format("\\u%04x", (int) c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }

  /** The text on one line, with an apostrophe wherever a spreadsheet could start a formula. */
  public static String cell(String text) {
    return Formula.START.matcher(of(text)).replaceAll("'");
  }
}
