package dev.mailmend.codec.internal.word;

import dev.mailmend.codec.internal.syntax.CharClasses;

/** Where an encoded word stands, which limits what it may hold (RFC 2047 §5). */
public enum WordContext {
  TEXT(CharClasses.Q_TEXT, 0),
  PHRASE(CharClasses.Q_PHRASE, 0),
  /** A word in a comment leaves room on its line for two parentheses and a comma. */
  COMMENT(CharClasses.Q_COMMENT, 3),
  /** Forbidden by the RFC, but older Outlook needs it. Leaves room for {@code name="";}. */
  PARAMETER(CharClasses.Q_PHRASE, 8);

  final int qClass;
  final int maxWordLength;

  @SuppressWarnings("ImmutableEnumChecker") // Only the constructor writes it.
  private final byte[] qLengths = new byte[256];

  WordContext(int qClass, int neighbours) {
    this.qClass = qClass;
    this.maxWordLength = EncodedWord.MAX_LENGTH - neighbours;
    for (int b = 0; b < qLengths.length; b++) {
      qLengths[b] =
          (byte) (b == ' ' || (CharClasses.is(b, qClass) && b != '=' && b != '_') ? 1 : 3);
    }
  }

  /** Returns the number of characters that a byte takes in a Q word here. */
  int qLength(byte b) {
    return qLengths[b & 0xFF];
  }
}
