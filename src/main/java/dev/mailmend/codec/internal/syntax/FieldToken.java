package dev.mailmend.codec.internal.syntax;

/** One token of a structured field, given by its range in the value. */
public record FieldToken(Kind kind, int start, int end) {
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

  public boolean isCfws() {
    return kind == Kind.SPACE || kind == Kind.COMMENT;
  }
}
