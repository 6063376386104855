package dev.mailmend.mend.internal;

import dev.mailmend.codec.Syntax;

/** A field name in any letter case, where {@code *} is any characters and {@code ?} is one. */
record NamePattern(String text) {
  NamePattern {
    if (!Syntax.isFieldName(text)) {
      throw new IllegalArgumentException(
          "'" + text + "' is no field name: use printable ASCII without spaces or a colon");
    }
  }

  boolean isLiteral() {
    return text.indexOf('*') < 0 && text.indexOf('?') < 0;
  }

  /** Only the latest star is ever widened, so no name makes the work grow beyond the product. */
  boolean matches(String name) {
    int at = 0;
    int afterStar = -1;
    int starEnd = 0;
    for (int read = 0; read < name.length(); ) {
      if (text.startsWith("*", at)) {
        afterStar = ++at;
        starEnd = read;
      } else if (text.startsWith("?", at) || text.regionMatches(true, at, name, read, 1)) {
        at++;
        read++;
      } else if (afterStar < 0) {
        return false;
      } else {
        at = afterStar;
        read = ++starEnd;
      }
    }
    return text.substring(at).chars().allMatch(c -> c == '*');
  }
}
