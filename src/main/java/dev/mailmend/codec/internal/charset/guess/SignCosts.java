package dev.mailmend.codec.internal.charset.guess;

import static dev.mailmend.codec.internal.charset.guess.CharTraits.isDigit;
import static dev.mailmend.codec.internal.charset.guess.CharTraits.isEastAsian;
import static dev.mailmend.codec.internal.charset.guess.CharTraits.isLetter;

/**
 * The cost of a character that is no letter, by how common it is in mail and what it stands beside.
 * This tells "£5" from "Ł5", and "Łukasz" from "£ukasz".
 */
final class SignCosts {
  private static final byte[] KINDS = new byte[Character.MAX_VALUE + 1];

  private static final int COMMON = mark(1, "’‘“”–—…«»„€£©®™°·•´¡¿\u00A0，。、！？：（）「」【】《》・～\u3000،؟");
  private static final int OCCASIONAL =
      mark(2, "§ºª№¤¢¥½¼¾²³×÷±µ¶†‰‚‹›\u00AD；『』〈〉〜．／－―＆％＊＋＠［］＜＞★☆■□◆◇●○◎▶▲▼△▽※→←♪♥♡☎㈜㈱①②③‧؛־");

  /** Signs that come before a word, after one, and beside a number. */
  private static final int OPENING = mark(4, "‘“„‚«‹¡¿•»µ");

  private static final int CLOSING = mark(8, "’”“‘»›«®™©°ºª²³…†");
  private static final int OF_NUMBERS = mark(16, "£€¥¢§¶№±×÷½¼¾°ºª²³µ©‰");

  /** Signs that the letters of a unit follow, as in "°C", or come before, as in "m²". */
  private static final int BEFORE_UNIT = mark(32, "£€§°º½¼¾µ");

  private static final int AFTER_UNIT = mark(64, "²³£");

  /** Signs that may have a letter on either side. */
  private static final int JOINING = mark(128, "’–—…·\u00A0\u00AD،؟؛־");

  private static final double ODD_NEIGHBOUR = 6;
  private static final double BESIDE_NUMBER = 2;

  private SignCosts() {}

  /** Returns the cost of a sign between two characters; a token's ends count as spaces. */
  static double cost(char before, char sign, char after) {
    if (sign < 0x80) {
      return isDigit(sign) || sign == '_' ? 3.5 : "@[]|".indexOf(sign) >= 0 ? 7 : 10;
    }
    if (sign == '\uFFFD' || sign < 0xA0) {
      return 20;
    }
    if (sign == before) {
      return 2; // a rule or an ornament
    }
    double cost = rarity(sign);
    boolean apostrophe = sign == '´' && before < 0x80;
    boolean letterAfter = isLetter(after);
    if (apostrophe || is(JOINING, sign) || isEastAsian(sign)) {
      boolean joinsNothing =
          before == ' ' && letterAfter && !isEastAsian(sign) && !isEastAsian(after);
      return joinsNothing ? cost + ODD_NEIGHBOUR / 2 : cost;
    }
    if (isLetter(before) && (letterAfter || !is(CLOSING, sign)) && !isEastAsian(before)) {
      cost += is(OPENING, sign) ? 1.5 * ODD_NEIGHBOUR : ODD_NEIGHBOUR;
    }
    if (letterAfter && !is(OPENING, sign) && !isEastAsian(after)) {
      cost += ODD_NEIGHBOUR;
    }
    int numbers = (isDigit(before) ? 1 : 0) + (isDigit(after) ? 1 : 0);
    return is(OF_NUMBERS, sign) ? cost - numbers * BESIDE_NUMBER : cost;
  }

  static boolean comesBeforeUnit(char sign) {
    return is(BEFORE_UNIT, sign);
  }

  static boolean comesAfterUnit(char sign) {
    return is(AFTER_UNIT, sign);
  }

  private static double rarity(char sign) {
    if (is(COMMON, sign)) {
      return 6.5;
    }
    if (is(OCCASIONAL, sign) || Character.isDigit(sign)) {
      return 10;
    }
    return Character.getType(sign) == Character.PRIVATE_USE ? 18 : 13;
  }

  private static boolean is(int kind, char sign) {
    return (KINDS[sign] & kind) != 0;
  }

  private static int mark(int kind, String signs) {
    for (int i = 0; i < signs.length(); i++) {
      KINDS[signs.charAt(i)] |= (byte) kind;
    }
    return kind;
  }
}
