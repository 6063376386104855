package dev.mailmend.codec;

import dev.mailmend.codec.internal.address.AddressList;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import java.util.Optional;

/**
 * The character classes and small productions of RFC 5322 and RFC 2045. Each parser takes a whole
 * text, with any whitespace and comments around it, and returns what it means or nothing. None
 * decodes encoded words.
 */
public final class Syntax {
  private Syntax() {}

  /** Tells whether a character may stand in an atom. */
  public static boolean isAtext(int c) {
    return CharClasses.is(c, CharClasses.ATEXT);
  }

  /** Tells whether a character is an ASCII control (CTL). */
  public static boolean isControl(int c) {
    return (c >= 0 && c < ' ') || c == 0x7F;
  }

  /** Tells whether a character may stand in a MIME token. */
  public static boolean isTokenCharacter(int c) {
    return CharClasses.is(c, CharClasses.TOKEN);
  }

  /** Tells whether a character must be quoted in a MIME parameter (tspecials). */
  public static boolean isTspecial(int c) {
    return CharClasses.is(c, CharClasses.VISIBLE) && !isTokenCharacter(c);
  }

  /** Tells whether a character is a space or a tab (WSP). */
  public static boolean isWhitespace(int c) {
    return c == ' ' || c == '\t';
  }

  /** Tells whether text may name a field. */
  public static boolean isFieldName(String text) {
    return !text.isEmpty() && CharClasses.all(text, CharClasses.VISIBLE) && text.indexOf(':') < 0;
  }

  static void requireFieldName(String text) {
    if (!isFieldName(text)) {
      throw new IllegalArgumentException(
          "a field's name must be printable ASCII with no space or colon");
    }
  }

  /**
   * Returns text as a quoted string.
   *
   * @throws IllegalArgumentException if it holds a line break, which only an encoded word can carry
   */
  public static String quote(String text) {
    FieldLines.requireOneLine(text);
    return FieldTextWriter.quote(text);
  }

  /** Returns the content of a quoted string, and any other text as it is. */
  public static String unquote(String text) {
    return quotedString(text).orElse(text);
  }

  /** Parses an atom. */
  public static Optional<String> atom(String text) {
    return single(text, CharClasses.ATEXT, Kind.ATOM)
        .or(() -> single(text, CharClasses.ATEXT, Kind.WORD));
  }

  /** Parses atoms joined by single dots. */
  public static Optional<String> dotAtom(String text) {
    return single(text, CharClasses.DOT_ATEXT, Kind.ATOM)
        .filter(atom -> !("." + atom + ".").contains(".."));
  }

  /** Parses a MIME token. */
  public static Optional<String> token(String text) {
    return single(text, CharClasses.TOKEN, Kind.ATOM);
  }

  /** Parses a quoted string to its content. */
  public static Optional<String> quotedString(String text) {
    return single(text, CharClasses.ATEXT, Kind.QUOTED);
  }

  /** Parses an atom or a quoted string. */
  public static Optional<String> word(String text) {
    return atom(text).or(() -> quotedString(text));
  }

  /** Parses one or more words, which may have dots (RFC 5322 §4.1), to a text with single gaps. */
  public static Optional<String> phrase(String text) {
    FieldTokens tokens = new FieldTokens(text, CharClasses.DOT_ATEXT);
    int size = tokens.size();
    return tokens.skipCfws(0, size) < size && !tokens.has(Kind.SPECIAL, 0, size)
        ? Optional.of(FieldLines.unfold(tokens.phrase(0, size)))
        : Optional.empty();
  }

  /** Parses {@code local-part@domain}; a quoted local part keeps its quotes. */
  public static Optional<String> addrSpec(String text) {
    FieldTokens tokens = new FieldTokens(text, CharClasses.DOT_ATEXT);
    int size = tokens.size();
    return tokens.find('@', 0, size) < size && AddressList.isAddrSpec(tokens, 0, size)
        ? Optional.of(tokens.withoutCfws(0, size))
        : Optional.empty();
  }

  private static Optional<String> single(String text, int atomClass, Kind kind) {
    FieldTokens tokens = new FieldTokens(text, atomClass);
    int at = tokens.skipCfws(0, tokens.size());
    return tokens.is(at, kind) && tokens.trimCfws(at, tokens.size()) == at + 1
        ? Optional.of(FieldLines.unfold(tokens.phrase(at, at + 1)))
        : Optional.empty();
  }
}
