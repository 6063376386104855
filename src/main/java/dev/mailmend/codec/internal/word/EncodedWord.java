package dev.mailmend.codec.internal.word;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.LongText;
import org.jspecify.annotations.Nullable;

/**
 * Where an encoded word (RFC 2047 §2) lies in a text. Recognition is lenient: the payload may hold
 * whitespace and question marks, and the last word of a text may be cut off.
 *
 * @param label the charset, without a language (RFC 2231 §5)
 * @param classes the classes of {@link CharClasses} that every character of the payload is in
 */
public record EncodedWord(
    int start,
    int payloadStart,
    int payloadEnd,
    int end,
    String label,
    boolean base64,
    int classes) {

  /** RFC 2047 §2. */
  public static final int MAX_LENGTH = 75;

  private static final int MAX_LABEL = 64;

  /** Returns the first word from an index on whose payload can be decoded, or null. */
  public static @Nullable EncodedWord next(String text, int from) {
    for (int at = indexOfOpener(text, from); at >= 0; at = indexOfOpener(text, at + 2)) {
      EncodedWord word = at(text, at);
      if (word != null && (!word.base64 || word.isAll(CharClasses.BASE64))) {
        return word;
      }
    }
    return null;
  }

  /** Returns the index of the first {@code =?} from an index on, or -1. */
  public static int indexOfOpener(CharSequence text, int from) {
    int mark = LongText.indexOf(text, '?', from + 1);
    while (mark >= 0 && text.charAt(mark - 1) != '=') {
      mark = LongText.indexOf(text, '?', mark + 1);
    }
    return mark < 0 ? -1 : mark - 1;
  }

  /** Returns the word that starts at an index, or null. The search ends where the next begins. */
  public static @Nullable EncodedWord at(String text, int start) {
    int payloadStart = payloadStart(text, start);
    if (payloadStart < 0) {
      return null;
    }
    EncodedWord closed = null;
    int classes = -1;
    for (int i = payloadStart; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '?') {
        if (i + 1 == text.length()) {
          return closed != null ? closed : cutOff(text, start, payloadStart, i, classes);
        } else if (text.charAt(i + 1) == '=') {
          closed = of(text, start, payloadStart, i, i + 2, classes);
          // In "?=C3" the question mark may be text, if the word is closed further on.
          if (closed.base64 || CharClasses.hexPair(text, i + 2, text.length()) < 0) {
            return closed;
          }
        } else if (i > payloadStart && payloadStart(text, i - 1) >= 0) {
          return closed;
        }
      } else if (closed != null && !CharClasses.is(c, CharClasses.Q_COMMENT)) {
        return closed;
      }
      classes &= CharClasses.classesOf(c);
    }
    return closed != null ? closed : cutOff(text, start, payloadStart, text.length(), classes);
  }

  /** Returns the index after {@code =?charset?B?} at an index, or -1 if that is not there. */
  static int payloadStart(String text, int start) {
    if (!text.startsWith("=?", start)) {
      return -1;
    }
    int limit = Math.min(text.length() - 3, start + MAX_LABEL);
    int mark = start + 2;
    boolean spaced = false;
    while (mark < limit && CharClasses.is(text.charAt(mark), CharClasses.LABEL)) {
      spaced |= text.charAt(mark++) <= ' ';
    }
    if (mark > limit || text.charAt(mark) != '?' || text.charAt(mark + 2) != '?') {
      return -1;
    }
    int encoding = text.charAt(mark + 1) | 0x20;
    boolean opens =
        (encoding == 'b' || encoding == 'q')
            && (!spaced || CharsetLabels.resolve(text.substring(start + 2, mark)).isPresent());
    return opens ? mark + 3 : -1;
  }

  /** Tells whether a question mark belongs to the opening of a word that whitespace has split. */
  static boolean isSplitOpener(String text, int mark) {
    int equals = mark - 1;
    while (equals > 0 && CharClasses.isSpace(text.charAt(equals))) {
      equals--;
    }
    if (!text.startsWith("=", equals) || payloadStart(text, equals) >= 0) {
      return false;
    }
    StringBuilder closedUp = new StringBuilder("=");
    for (int i = mark; i < Math.min(text.length(), mark + MAX_LABEL); i++) {
      if (!CharClasses.isSpace(text.charAt(i))) {
        closedUp.append(text.charAt(i));
      }
    }
    int payload = payloadStart(closedUp.toString(), 0);
    return payload >= 0 && CharsetLabels.resolve(closedUp.substring(2, payload - 3)).isPresent();
  }

  /**
   * Accepts a word that lacks its closing {@code ?=} only if it has a known label and a payload
   * that is plainly encoded. Anything else may be prose about encoded words.
   */
  private static @Nullable EncodedWord cutOff(
      String text, int start, int payloadStart, int payloadEnd, int classes) {
    EncodedWord word = of(text, start, payloadStart, payloadEnd, text.length(), classes);
    int escape = text.indexOf('=', payloadStart);
    boolean encoded =
        word.base64
            ? word.isAll(CharClasses.BASE64) && payloadEnd - payloadStart >= 8
            : escape >= 0 && CharClasses.hexPair(text, escape + 1, payloadEnd) >= 0;
    return encoded
            && word.isAll(CharClasses.Q_TEXT)
            && CharsetLabels.resolve(word.label).isPresent()
        ? word
        : null;
  }

  private static EncodedWord of(
      String text, int start, int payloadStart, int payloadEnd, int end, int classes) {
    int labelEnd = start + 2;
    while (labelEnd < payloadStart - 3 && text.charAt(labelEnd) != '*') {
      labelEnd++;
    }
    boolean base64 = (text.charAt(payloadStart - 2) | 0x20) == 'b';
    String label = text.substring(start + 2, labelEnd);
    return new EncodedWord(start, payloadStart, payloadEnd, end, label, base64, classes);
  }

  /** Returns this word with no label string of its own, which halves the size of a long run. */
  EncodedWord sharingLabelWith(EncodedWord other) {
    return label.equals(other.label)
        ? new EncodedWord(start, payloadStart, payloadEnd, end, other.label, base64, classes)
        : this;
  }

  public boolean isAll(int charClass) {
    return (classes & charClass) != 0;
  }

  public boolean isClosed() {
    return end == payloadEnd + 2;
  }
}
