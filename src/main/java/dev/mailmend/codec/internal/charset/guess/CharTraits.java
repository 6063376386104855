package dev.mailmend.codec.internal.charset.guess;

/**
 * What a guess needs to know of a character, packed into an int. Each is looked up in the JDK only
 * once, since a guess asks for every character in thirty charsets. Threads that race for a slot
 * only repeat the work.
 */
final class CharTraits {
  static final int LETTER = 1 << 16;
  static final int CAPITAL = 1 << 17;
  static final int SMALL = 1 << 18;
  static final int MARK = 1 << 19;
  private static final int KNOWN = 1 << 20;

  private static final int[] TRAITS = new int[Character.MAX_VALUE + 1];

  private CharTraits() {}

  /** Returns the flags above, with the character in lower case in the low 16 bits. */
  static int of(char c) {
    int traits = TRAITS[c];
    if (traits == 0) {
      traits = lookUp(c);
      TRAITS[c] = traits;
    }
    return traits;
  }

  static boolean isLetter(char c) {
    return (of(c) & LETTER) != 0;
  }

  static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  static boolean isAsciiLetter(int c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }

  /** East Asian scripts use no spaces, so a sign or digit beside a letter is normal there. */
  static boolean isEastAsian(char c) {
    return c >= '\u3000' && c < '\uFFFD';
  }

  /** As in train.py: marks count as letters, and the letters that serve as signs do not. */
  private static int lookUp(char c) {
    boolean mark = Character.getType(c) == Character.NON_SPACING_MARK;
    boolean letter = (Character.isLetter(c) || mark) && "ªºµƒˆˇ".indexOf(c) < 0;
    return KNOWN
        | (letter ? LETTER : 0)
        | (mark ? MARK : 0)
        | (Character.isUpperCase(c) ? CAPITAL : 0)
        | (Character.isLowerCase(c) && c != 'ß' ? SMALL : 0)
        | Character.toLowerCase(c);
  }
}
