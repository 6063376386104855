package dev.mailmend.codec.internal.syntax;

import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.FieldToken.Kind;
import dev.mailmend.codec.internal.word.EncodedWord;
import java.util.ArrayList;
import java.util.List;

/** The one tokenizer of structured fields. It accepts any text, in linear time. */
public final class FieldTokens {
  private final String text;
  private final int atomClass;
  private final List<FieldToken> tokens = new ArrayList<>();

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
    int at = 0;
    while (at < text.length()) {
      FieldToken token = tokenAt(at);
      tokens.add(token);
      at = token.end();
    }
  }

  public int size() {
    return tokens.size();
  }

  /** Tells whether a quote or parenthesis is never closed. */
  public boolean hasUnclosed() {
    return !neverClosed.isEmpty();
  }

  public FieldToken get(int index) {
    return tokens.get(index);
  }

  public boolean is(int index, Kind kind) {
    return index >= 0 && index < size() && get(index).kind() == kind;
  }

  public boolean is(int index, char special) {
    return is(index, Kind.SPECIAL) && text.charAt(get(index).start()) == special;
  }

  /** Returns where the token at an index starts, or the end of the text after the last one. */
  public int offset(int index) {
    return index < size() ? get(index).start() : text.length();
  }

  /** Returns a range of tokens as they are written. */
  public String source(int from, int to) {
    return text.substring(offset(from), offset(to));
  }

  /** Returns a range of tokens as they are written, without whitespace and comments. */
  public String withoutCfws(int from, int to) {
    StringBuilder out = new StringBuilder();
    for (int i = from; i < to; i++) {
      out.append(get(i).isCfws() ? "" : FieldLines.unfold(source(i, i + 1)));
    }
    return out.toString();
  }

  /** Returns what a quoted string or comment encloses, with its quoted pairs undone. */
  public String content(int index) {
    return unescape(text.substring(get(index).start() + 1, get(index).end() - 1));
  }

  /** Returns the text of a phrase, with its words not yet decoded and without its comments. */
  public String phrase(int from, int to) {
    StringBuilder out = new StringBuilder();
    for (int i = from; i < to; i++) {
      if (!get(i).isCfws()) {
        out.append(is(i, Kind.QUOTED) ? content(i) : source(i, i + 1));
      } else if (i + 1 < to && !get(i + 1).isCfws() && out.length() > 0) {
        out.append(' ');
      }
    }
    return out.toString();
  }

  /** Returns the first index in a range that is neither whitespace nor a comment, or its end. */
  public int skipCfws(int from, int to) {
    while (from < to && get(from).isCfws()) {
      from++;
    }
    return from;
  }

  /** Returns the end of a range without the whitespace and comments that it ends in. */
  public int trimCfws(int from, int to) {
    while (to > from && get(to - 1).isCfws()) {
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

  private FieldToken tokenAt(int start) {
    char c = text.charAt(start);
    if (CharClasses.isSpace(c)) {
      return new FieldToken(Kind.SPACE, start, CharClasses.skipSpace(text, start));
    } else if (c == '"') {
      return enclosed(Kind.QUOTED, start, '"');
    } else if (c == '(') {
      return enclosed(Kind.COMMENT, start, ')');
    } else if (c == '[' && is(is(size() - 1, Kind.SPACE) ? size() - 2 : size() - 1, '@')) {
      return domainLiteral(start);
    }
    int end = endOfWord(start, false);
    if (end > start) {
      return new FieldToken(Kind.WORD, start, end);
    }
    while (end < text.length()
        && isAtomCharacter(text.charAt(end))
        && (end == start || endOfWord(end, false) == end)) {
      end++;
    }
    return end > start ? new FieldToken(Kind.ATOM, start, end) : special(start);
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

  private FieldToken enclosed(Kind kind, int start, char close) {
    int depth = 1;
    int at = neverClosed.indexOf(close) < 0 ? start + 1 : text.length();
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c == close && --depth == 0) {
        return new FieldToken(kind, start, at + 1);
      }
      depth += c == '(' && kind == Kind.COMMENT ? 1 : 0;
      at = c == '\\' ? at + 2 : Math.max(at + 1, endOfWord(at, true));
    }
    neverClosed = neverClosed.indexOf(close) < 0 ? neverClosed + close : neverClosed;
    return special(start);
  }

  private FieldToken domainLiteral(int start) {
    int end = CharClasses.skip(text, start + 1, CharClasses.LABEL);
    return text.startsWith("]", end)
        ? new FieldToken(Kind.DOMAIN_LITERAL, start, end + 1)
        : special(start);
  }

  private static FieldToken special(int start) {
    return new FieldToken(Kind.SPECIAL, start, start + 1);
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
