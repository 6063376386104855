package dev.mailmend.codec.internal.syntax;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A text of packed pieces, as {@link TextBuilder} makes it. It is quick to read from front to back,
 * and only {@link #toString} unpacks it whole. Immutable and thread-safe.
 *
 * <p>The static methods take any text, and leave a String to its own faster methods.
 */
public final class LongText implements CharSequence {
  /** So many pieces stay unpacked, since a reader may look back, or read in two places by turns. */
  private static final int RECENT = 4;

  private final List<PackedString> pieces;

  /** Where each piece starts, and then where the last one ends. */
  private final int[] starts;

  // These are only a cache of immutable values, so threads may race for them.
  private final OpenPiece[] recent = new OpenPiece[RECENT];
  private OpenPiece last = new OpenPiece(-1, 0, "");
  private int opened;

  private record OpenPiece(int number, int start, String text) {
    int end() {
      return start + text.length();
    }

    boolean holds(int index) {
      return index >= start && index < end();
    }
  }

  LongText(List<PackedString> pieces) {
    this.pieces = List.copyOf(pieces);
    starts = new int[pieces.size() + 1];
    for (int i = 0; i < pieces.size(); i++) {
      starts[i + 1] = Math.addExact(starts[i], pieces.get(i).length());
    }
  }

  /** Does as {@link String#indexOf(int, int)}. */
  public static int indexOf(CharSequence text, char c, int from) {
    return text instanceof LongText packed
        ? packed.find(c, from)
        : text.toString().indexOf(c, from);
  }

  /** Returns a text in pieces, which are unpacked one at a time and split no character. */
  public static Stream<String> pieces(CharSequence text) {
    return text instanceof LongText packed
        ? packed.pieces.stream().map(PackedString::toString)
        : Stream.of(text.toString());
  }

  /** Returns a text with each of its {@link #pieces} changed. */
  public static CharSequence map(CharSequence text, UnaryOperator<String> change) {
    if (!(text instanceof LongText packed)) {
      return change.apply(text.toString());
    }
    List<PackedString> changed = new ArrayList<>();
    for (PackedString piece : packed.pieces) {
      String old = piece.toString();
      String fresh = change.apply(old);
      changed.add(fresh.equals(old) ? piece : new PackedString(fresh));
    }
    return new LongText(changed);
  }

  @Override
  public int length() {
    return starts[pieces.size()];
  }

  @Override
  public char charAt(int index) {
    OpenPiece piece = pieceAt(index);
    return piece.text.charAt(index - piece.start);
  }

  @Override
  public CharSequence subSequence(int from, int to) {
    Objects.checkFromToIndex(from, to, length());
    if (from == to) {
      return "";
    }
    OpenPiece piece = pieceAt(from);
    return to <= piece.end()
        ? piece.text.substring(from - piece.start, to - piece.start)
        : new TextBuilder(0).append(this, from, to).text();
  }

  @Override
  public String toString() {
    return String.join("", pieces(this).toList());
  }

  /** Appends a range. The pieces that lie wholly in it are shared, and not unpacked. */
  void appendTo(TextBuilder out, int from, int to) {
    for (int at = from; at < to; ) {
      int number = numberAt(at);
      int end = Math.min(to, starts[number + 1]);
      if (end - at == pieces.get(number).length()) {
        out.append(pieces.get(number));
      } else {
        out.append(subSequence(at, end));
      }
      at = end;
    }
  }

  private int find(char c, int from) {
    for (int at = from; at < length(); ) {
      OpenPiece piece = pieceAt(at);
      int found = piece.text.indexOf(c, at - piece.start);
      if (found >= 0) {
        return piece.start + found;
      }
      at = piece.end();
    }
    return -1;
  }

  private OpenPiece pieceAt(int index) {
    OpenPiece piece = last;
    if (!piece.holds(index)) {
      piece = open(numberAt(Objects.checkIndex(index, length())));
      last = piece;
    }
    return piece;
  }

  private OpenPiece open(int number) {
    for (OpenPiece piece : recent) {
      if (piece != null && piece.number == number) {
        return piece;
      }
    }
    OpenPiece piece = new OpenPiece(number, starts[number], pieces.get(number).toString());
    recent[Math.floorMod(opened++, RECENT)] = piece;
    return piece;
  }

  private int numberAt(int index) {
    int found = Arrays.binarySearch(starts, index);
    return found >= 0 ? found : -found - 2;
  }
}
