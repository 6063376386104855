package dev.mailmend.mend.internal.field;

import static dev.mailmend.codec.internal.syntax.CharClasses.ATTRIBUTE;
import static dev.mailmend.codec.internal.syntax.CharClasses.DOT_ATEXT;
import static dev.mailmend.codec.internal.syntax.CharClasses.FOLDING_SPACE;
import static dev.mailmend.codec.internal.syntax.CharClasses.TOKEN;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Tells from its bytes, without allocating, that a field needs no work in any profile. A field that
 * fails may still be sound: only mending it tells.
 */
public final class FieldScreen {
  private static final int FAILED = Integer.MAX_VALUE;

  private FieldScreen() {}

  /** Screens one whole field, from its name to its last line end. */
  public static boolean isSound(FieldClass fieldClass, byte[] bytes, int from, int to) {
    return isPlain(bytes, from, to)
        && !hasBlankLine(bytes, from, to)
        && isWellFormed(fieldClass, bytes, from, to);
  }

  /**
   * Runs the checks that all field classes share: printable ASCII and tabs, no {@code =?} even with
   * whitespace in it, and no line over 998 bytes.
   */
  public static boolean isPlain(byte[] bytes, int from, int to) {
    // Unlike a VarHandle, a buffer costs a short command nothing at start-up.
    ByteBuffer longs = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int lineStart = from;
    for (int at = from; at < to; at++) {
      while (at + Long.BYTES < to) {
        long suspects = CharClasses.suspects(longs.getLong(at));
        at += Long.numberOfTrailingZeros(suspects) >>> 3;
        if (suspects != 0) {
          break;
        }
      }
      byte b = bytes[at];
      if (b == '\n' || (b == '\r' && at + 1 < to && bytes[at + 1] == '\n')) {
        if (at - lineStart > FieldLines.MAX) {
          return false;
        }
        lineStart = at + 1;
      } else if (b == '?' ? followsEquals(bytes, from, at) : (b < ' ' && b != '\t') || b > '~') {
        return false;
      }
    }
    return to - lineStart <= FieldLines.MAX;
  }

  private static boolean followsEquals(byte[] bytes, int from, int at) {
    do {
      at--;
    } while (at > from && CharClasses.isSpace(bytes[at]));
    return at >= from && bytes[at] == '=';
  }

  /**
   * Checks the grammar of a field that {@link #isPlain} and has no line of whitespace alone.
   * Unknown fields and those that never change always pass.
   */
  public static boolean isWellFormed(FieldClass fieldClass, byte[] bytes, int from, int to) {
    if (fieldClass == FieldClass.UNKNOWN || fieldClass == FieldClass.NEVER_CHANGED) {
      return true;
    }
    int colon = skip(bytes, from, to, DOT_ATEXT);
    if (!isAt(bytes, colon, to, ':')) {
      return false;
    }
    int value = skip(bytes, colon + 1, to, FOLDING_SPACE);
    return switch (fieldClass) {
      case ADDRESSES -> value == to || isMailboxList(bytes, value, to);
      case PARAMETERS -> value == to || isValueWithParameters(bytes, value, to);
      default -> true;
    };
  }

  /** Tells whether a continuation line holds nothing but whitespace (RFC 5322 §4.2). */
  private static boolean hasBlankLine(byte[] bytes, int from, int to) {
    for (int at = from; at < to - 1; at++) {
      if (bytes[at] == '\n') {
        do {
          at++;
        } while (at < to && bytes[at] != '\n' && CharClasses.isSpace(bytes[at]));
        if (at == to || bytes[at] == '\n') {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isMailboxList(byte[] bytes, int at, int to) {
    while (true) {
      int end = skipAddress(bytes, at, to);
      at = skip(bytes, end == FAILED ? skipNameAndAddress(bytes, at, to) : end, to, FOLDING_SPACE);
      if (isAt(bytes, at, to, '(')) {
        at = skip(bytes, skipEnclosed(bytes, at, to, ')'), to, FOLDING_SPACE);
      }
      if (!isAt(bytes, at, to, ',')) {
        return at == to;
      }
      at = skip(bytes, at + 1, to, FOLDING_SPACE);
    }
  }

  private static int skipNameAndAddress(byte[] bytes, int at, int to) {
    at = isAt(bytes, at, to, '"') ? skipEnclosed(bytes, at, to, '"') : at;
    at = skip(bytes, at, to, DOT_ATEXT | FOLDING_SPACE);
    at = isAt(bytes, at, to, '<') ? skipAddress(bytes, at + 1, to) : FAILED;
    return isAt(bytes, at, to, '>') ? at + 1 : FAILED;
  }

  private static int skipAddress(byte[] bytes, int at, int to) {
    at = skipSome(bytes, at, to, DOT_ATEXT);
    return isAt(bytes, at, to, '@') ? skipSome(bytes, at + 1, to, DOT_ATEXT) : FAILED;
  }

  private static boolean isValueWithParameters(byte[] bytes, int at, int to) {
    at = skipSome(bytes, at, to, TOKEN);
    at = isAt(bytes, at, to, '/') ? skipSome(bytes, at + 1, to, TOKEN) : at;
    while (isAt(bytes, at, to, ';')) {
      at = skip(bytes, at + 1, to, FOLDING_SPACE);
      if (at == to) {
        return true;
      }
      at = skipSome(bytes, at, to, ATTRIBUTE);
      if (!isAt(bytes, at, to, '=')) {
        return false;
      }
      at++;
      at =
          isAt(bytes, at, to, '"')
              ? skipEnclosed(bytes, at, to, '"')
              : skipSome(bytes, at, to, TOKEN);
    }
    return skip(bytes, at, to, FOLDING_SPACE) == to;
  }

  /** Skips a quoted string or comment that has no quoted pair and no nesting. */
  private static int skipEnclosed(byte[] bytes, int open, int to, char close) {
    for (int at = open + 1; at < to && bytes[at] != '\\'; at++) {
      if (bytes[at] == close || bytes[at] == bytes[open]) {
        return bytes[at] == close ? at + 1 : FAILED;
      }
    }
    return FAILED;
  }

  private static int skipSome(byte[] bytes, int at, int to, int classes) {
    int end = skip(bytes, at, to, classes);
    return end > at ? end : FAILED;
  }

  private static int skip(byte[] bytes, int at, int to, int classes) {
    while (at < to && CharClasses.is(bytes[at], classes)) {
      at++;
    }
    return at;
  }

  private static boolean isAt(byte[] bytes, int at, int to, char c) {
    return at < to && bytes[at] == c;
  }
}
