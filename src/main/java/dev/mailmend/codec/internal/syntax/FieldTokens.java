package dev.mailmend.codec.internal.syntax;

import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.word.EncodedWord;
import java.util.Arrays;

/** The one tokenizer of structured fields. It accepts any text, in linear time. */
@SuppressWarnings("EnumOrdinal") // The numbers never leave this object.
public final class FieldTokens {
  /** The lexical classes of RFC 5322 §3.2. */
  public enum Kind {
    SPACE,
    COMMENT,
    ATOM,
    /** An encoded word, even if its payload holds specials. */
    WORD,
    QUOTED,
    DOMAIN_LITERAL,
    /** Any other single character, and a quote or parenthesis that is never closed. */
    SPECIAL
  }

  private static final int USUAL_TOKENS = 16;
  private static final int FAIR_SAMPLE = 4096;

  private final String text;
  private final int atomClass;

  /** A field can have millions of tokens, so they are numbers in arrays and not objects. */
  private int[] starts = new int[USUAL_TOKENS];

  private byte[] kinds = new byte[USUAL_TOKENS];
  private int size;

  /** Once a search for a closing character has failed, it is not repeated. */
  private String neverClosed = "";

  /**
   * Cuts a value into tokens.
   *
   * @param atomClass the class of {@link CharClasses} that atoms consist of, beside all outside
   *     ASCII
   */
  public FieldTokens(String text, int atomClass) {
    this.text = text;
    this.atomClass = atomClass;
    while (starts[size] < text.length()) {
      addTokenAt(starts[size]);
    }
  }

  public int size() {
    return size;
  }

  /** Tells whether a quote or parenthesis is never closed. */
  public boolean hasUnclosed() {
    return !neverClosed.isEmpty();
  }

  /** Tells whether a token is whitespace or a comment. */
  public boolean isCfws(int index) {
    return is(index, Kind.SPACE) || is(index, Kind.COMMENT);
  }

  public boolean is(int index, Kind kind) {
    return index >= 0 && index < size && kinds[index] == kind.ordinal();
  }

  public boolean is(int index, char special) {
    return is(index, Kind.SPECIAL) && text.charAt(starts[index]) == special;
  }

  /** Returns where the token at an index starts, or the end of the text after the last one. */
  public int offset(int index) {
    return starts[Math.min(index, size)];
  }

  /** Returns a range of tokens as they are written. */
  public String source(int from, int to) {
    return text.substring(offset(from), offset(to));
  }

  /** Returns a range of tokens as they are written, without whitespace and comments. */
  public String withoutCfws(int from, int to) {
    StringBuilder out = new StringBuilder();
    for (int i = from; i < to; i++) {
      out.append(isCfws(i) ? "" : FieldLines.unfold(source(i, i + 1)));
    }
    return out.toString();
  }

  /** Returns what a quoted string or comment encloses, with its quoted pairs undone. */
  public String content(int index) {
    return unescape(text.substring(starts[index] + 1, starts[index + 1] - 1));
  }

  /** Returns the text of a phrase, with its words not yet decoded and without its comments. */
  public String phrase(int from, int to) {
    StringBuilder out = new StringBuilder(Math.max(0, offset(to) - offset(from)));
    for (int i = from; i < to; i++) {
      if (!isCfws(i)) {
        out.append(is(i, Kind.QUOTED) ? content(i) : source(i, i + 1));
      } else if (i + 1 < to && !isCfws(i + 1) && out.length() > 0) {
        out.append(' ');
      }
    }
    return out.toString();
  }

  /** Returns the first index in a range that is neither whitespace nor a comment, or its end. */
  public int skipCfws(int from, int to) {
    while (from < to && isCfws(from)) {
      from++;
    }
    return from;
  }

  /** Returns the end of a range without the whitespace and comments that it ends in. */
  public int trimCfws(int from, int to) {
    while (to > from && isCfws(to - 1)) {
      to--;
    }
    return to;
  }

  /** Returns the first index of a special in a range, or the end of the range. */
  public int find(char special, int from, int to) {
    while (from < to && !is(from, special)) {
      from++;
    }
    return from;
  }

  public int count(Kind kind) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      count += is(i, kind) ? 1 : 0;
    }
    return count;
  }

  public boolean has(Kind kind, int from, int to) {
    while (from < to && !is(from, kind)) {
      from++;
    }
    return from < to;
  }

  /**
   * Undoes quoted pairs. A backslash before a letter stays, as does one after an unknown byte: no
   * writer escapes a letter, so that is a Windows path or the second half of a character.
   */
  public static String unescape(String quoted) {
    if (quoted.indexOf('\\') < 0) {
      return quoted;
    }
    StringBuilder out = new StringBuilder(quoted.length());
    for (int i = 0; i < quoted.length(); i++) {
      char next = i + 1 < quoted.length() ? quoted.charAt(i + 1) : 'a';
      boolean trailByte = i > 0 && UnknownBytes.is(quoted.codePointBefore(i)) && next != '"';
      if (quoted.charAt(i) == '\\'
          && next < 0x80
          && !Character.isLetterOrDigit(next)
          && !trailByte) {
        i++;
      }
      out.append(quoted.charAt(i));
    }
    return out.toString();
  }

  private void addTokenAt(int start) {
    char c = text.charAt(start);
    if (CharClasses.isSpace(c)) {
      add(Kind.SPACE, CharClasses.skipSpace(text, start));
    } else if (c == '"') {
      add(Kind.QUOTED, endOfEnclosed(start, '"'));
    } else if (c == '(') {
      add(Kind.COMMENT, endOfEnclosed(start, ')'));
    } else if (c == '[' && is(is(size - 1, Kind.SPACE) ? size - 2 : size - 1, '@')) {
      int close = CharClasses.skip(text, start + 1, CharClasses.LABEL);
      add(Kind.DOMAIN_LITERAL, text.startsWith("]", close) ? close + 1 : start);
    } else {
      int end = endOfWord(start, false);
      add(end > start ? Kind.WORD : Kind.ATOM, end > start ? end : endOfAtom(start));
    }
  }

  /** Adds the token that reaches up to an index. If that would be empty, it adds a special. */
  private void add(Kind kind, int end) {
    int start = starts[size];
    if (size + 1 == starts.length) {
      // Expecting the rest to be as dense spares a large field most of its growing.
      long expected = size < FAIR_SAMPLE ? 2L * size : 9L * size * text.length() / start / 8;
      int capacity = (int) Math.min(expected, size + text.length() - start) + 1;
      starts = Arrays.copyOf(starts, capacity);
      kinds = Arrays.copyOf(kinds, capacity);
    }
    kinds[size] = (byte) (end > start ? kind : Kind.SPECIAL).ordinal();
    starts[++size] = Math.max(end, start + 1);
  }

  private int endOfAtom(int start) {
    int end = start;
    while (end < text.length()) {
      char c = text.charAt(end);
      if (!isAtomCharacter(c) || (c == '=' && end > start && endOfWord(end, false) > end)) {
        break;
      }
      end++;
    }
    return end;
  }

  private boolean isAtomCharacter(char c) {
    return c > '~' || CharClasses.is(c, atomClass) || (c < ' ' && !CharClasses.isSpace(c));
  }

  /**
   * Returns the end of the encoded word at an index. Returns the index itself if there is no word,
   * or if its payload may hide a separator that readers would act on.
   */
  private int endOfWord(int start, boolean enclosed) {
    EncodedWord word = text.charAt(start) == '=' ? EncodedWord.at(text, start) : null;
    if (word == null || !word.isClosed()) {
      return start;
    }
    if (word.isAll(CharClasses.Q_PHRASE | CharClasses.BASE64)) {
      return word.end();
    }
    String payload = text.substring(word.payloadStart(), word.payloadEnd());
    boolean mayHideAddress =
        payload.indexOf('@') >= 0 && (payload.contains(">,") || !word.isAll(CharClasses.VISIBLE));
    boolean mayHideParameter = payload.indexOf(';') >= 0 && !word.isAll(CharClasses.VISIBLE);
    return mayHideAddress
            || mayHideParameter
            || word.base64()
            || (enclosed && !word.isAll(CharClasses.VISIBLE))
        ? start
        : word.end();
  }

  /** Returns the end of a quoted string or comment, or its start if it is never closed. */
  private int endOfEnclosed(int start, char close) {
    int depth = 1;
    int at = neverClosed.indexOf(close) < 0 ? start + 1 : text.length();
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c == close && --depth == 0) {
        return at + 1;
      }
      depth += c == '(' && close == ')' ? 1 : 0;
      at = c == '\\' ? at + 2 : Math.max(at + 1, endOfWord(at, true));
    }
    neverClosed = neverClosed.indexOf(close) < 0 ? neverClosed + close : neverClosed;
    return start;
  }

  /** Returns the last index of a special in a range, or the index before the range. */
  public int findLast(char special, int from, int to) {
    int at = to - 1;
    while (at >= from && !is(at, special)) {
      at--;
    }
    return at;
  }
}
