package dev.mailmend.codec.internal.charset.guess;

/**
 * The cost of a character that is no letter, by how common it is in mail and what it stands beside.
 * This tells "£5" from "Ł5", and "Łukasz" from "£ukasz".
 */
final class SignCosts {
  private static final String COMMON = "’‘“”–—…«»„€£©®™°·•´¡¿\u00A0，。、！？：（）「」【】《》・～\u3000،؟";
  private static final String OCCASIONAL =
      "§ºª№¤¢¥½¼¾²³×±µ‚‹›\u00AD；『』〈〉〜．／－―＆％＊＋＠［］＜＞★☆■□◆◇●○◎▶▲▼△▽※→←♪♥♡☎㈜㈱①②③‧؛־";

  /** Signs that come before a word, after one, and before a number. */
  private static final String OPENING = "‘“„‚«‹¡¿•»µ";

  private static final String CLOSING = "’”“‘»›«®™©°ºª²³…";
  private static final String OF_NUMBERS = "£€¥¢§№±×½¼¾°ºª²³µ©";

  /** Signs that may have a letter on either side. */
  private static final String JOINING = "’–—…·\u00A0\u00AD،؟؛־";

  private static final double ODD_NEIGHBOUR = 6;

  private SignCosts() {}

  /** Returns the cost of a sign between two characters; a token's ends count as spaces. */
  static double cost(char before, char sign, char after) {
    if (sign < 0x80) {
      return Character.isDigit(sign) || sign == '_' ? 3.5 : "@[]|".indexOf(sign) >= 0 ? 7 : 10;
    }
    if (sign == '\uFFFD' || Character.isISOControl(sign)) {
      return 20;
    }
    if (sign == before) {
      return 2; // a rule or an ornament
    }
    double cost = rarity(sign);
    boolean apostrophe = sign == '´' && before < 0x80;
    if (apostrophe || JOINING.indexOf(sign) >= 0 || isEastAsian(sign)) {
      return cost;
    }
    boolean letterBefore = Character.isLetter(before);
    boolean letterAfter = Character.isLetter(after);
    if (letterBefore && (letterAfter || CLOSING.indexOf(sign) < 0) && !isEastAsian(before)) {
      cost += ODD_NEIGHBOUR;
    }
    if (letterAfter && OPENING.indexOf(sign) < 0 && !isEastAsian(after)) {
      cost += ODD_NEIGHBOUR;
    }
    boolean besideDigit = Character.isDigit(before) || Character.isDigit(after);
    return besideDigit && OF_NUMBERS.indexOf(sign) >= 0 ? cost - 2 : cost;
  }

  private static double rarity(char sign) {
    if (COMMON.indexOf(sign) >= 0) {
      return 6.5;
    }
    if (OCCASIONAL.indexOf(sign) >= 0 || Character.isDigit(sign)) {
      return 10;
    }
    return Character.getType(sign) == Character.PRIVATE_USE ? 18 : 13;
  }

  /** East Asian scripts use no spaces, so a sign beside a letter is normal there. */
  static boolean isEastAsian(char c) {
    return c >= '\u3000' && c < '\uFFFD';
  }
}
