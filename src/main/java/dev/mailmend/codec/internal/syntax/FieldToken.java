package dev.mailmend.codec.internal.syntax;

/** A piece of a structured field, by its place in the value. */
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

  /** Tells whether this is whitespace or a comment. */
  public boolean isCfws() {
    return kind == Kind.SPACE || kind == Kind.COMMENT;
  }
}
