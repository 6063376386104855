package dev.mailmend.codec.internal.syntax;

import java.util.ArrayList;
import java.util.List;

/**
 * Builds a text that may run to megabytes. A StringBuilder would need three times its size each
 * time it grows, and once more for each builder that it is appended to.
 */
public final class TextPieces {
  /** A text of this length is a piece of its own, and is not copied. */
  public static final int LONG = 16 << 10;

  private final List<String> pieces = new ArrayList<>();
  private final StringBuilder rest;

  /** The expected length only saves a short text from growing. */
  public TextPieces(int expected) {
    rest = new StringBuilder(Math.min(expected, LONG));
  }

  /** Returns the text that pieces make. */
  public static String join(List<String> pieces) {
    return pieces.size() == 1 ? pieces.get(0) : String.join("", pieces);
  }

  /** Returns pieces with a text before and after them. */
  public static List<String> enclose(String before, List<String> pieces, String after) {
    if (pieces.size() == 1 && pieces.get(0).length() < LONG) {
      return List.of(before + pieces.get(0) + after);
    }
    TextPieces all = new TextPieces(0).append(before);
    pieces.forEach(all::append);
    return all.append(after).pieces();
  }

  public TextPieces append(String text) {
    if (text.length() >= LONG) {
      endPiece();
      pieces.add(text);
    } else if (rest.append(text).length() >= LONG) {
      endPiece();
    }
    return this;
  }

  public TextPieces append(char c) {
    rest.append(c);
    return this;
  }

  public boolean isEmpty() {
    return rest.length() == 0 && pieces.isEmpty();
  }

  /** Returns the text in pieces, none of which is empty. */
  public List<String> pieces() {
    if (pieces.isEmpty()) {
      return isEmpty() ? List.of() : List.of(rest.toString());
    }
    endPiece();
    return List.copyOf(pieces);
  }

  @Override
  public String toString() {
    return pieces.isEmpty() ? rest.toString() : join(pieces());
  }

  private void endPiece() {
    if (rest.length() > 0) {
      pieces.add(rest.toString());
      rest.setLength(0);
    }
  }
}
