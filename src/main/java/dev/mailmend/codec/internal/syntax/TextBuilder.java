package dev.mailmend.codec.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds a text that may run to many megabytes. A short one becomes a String, and a long one a
 * {@link LongText}, which is never in memory unpacked.
 */
public final class TextBuilder {
  /** A text is packed in pieces of about this length. No usual field is so long. */
  public static final int LONG = 64 << 10;

  private final StringBuilder rest;
  private @Nullable List<PackedString> pieces;
  private int packedLength;

  /** The expected length only saves a short text from growing. */
  public TextBuilder(int expected) {
    rest = new StringBuilder(Math.min(expected, LONG));
  }

  /** Returns a text with others before and after it. */
  public static CharSequence enclose(String before, CharSequence text, String after) {
    return text instanceof String string && string.length() < LONG
        ? before + string + after
        : new TextBuilder(0).append(before).append(text).append(after).text();
  }

  public TextBuilder append(CharSequence text) {
    if (text instanceof String string && rest.length() + string.length() < LONG) {
      rest.append(string);
      return this;
    }
    return append(text, 0, text.length());
  }

  public TextBuilder append(CharSequence text, int from, int to) {
    if (text instanceof LongText packed) {
      packed.appendTo(this, from, to);
      return this;
    }
    for (int at = from; at < to; ) {
      int end = Math.min(to, at + LONG - rest.length());
      end += end < to && Character.isHighSurrogate(text.charAt(end - 1)) ? 1 : 0;
      rest.append(text.subSequence(at, end));
      endFullPiece();
      at = end;
    }
    return this;
  }

  public TextBuilder append(char c) {
    rest.append(c);
    endFullPiece();
    return this;
  }

  void append(PackedString piece) {
    endPiece();
    add(piece);
  }

  public int length() {
    return packedLength + rest.length();
  }

  public boolean isEmpty() {
    return length() == 0;
  }

  /** Returns the text so far. */
  public CharSequence text() {
    if (pieces == null) {
      return rest.toString();
    }
    endPiece();
    return new LongText(pieces);
  }

  @Override
  public String toString() {
    return text().toString();
  }

  private void endFullPiece() {
    if (rest.length() >= LONG) {
      endPiece();
    }
  }

  private void endPiece() {
    if (rest.length() > 0) {
      add(new PackedString(rest.toString()));
      rest.setLength(0);
    }
  }

  private void add(PackedString piece) {
    pieces = pieces == null ? new ArrayList<>() : pieces;
    pieces.add(piece);
    packedLength += piece.length();
  }
}
