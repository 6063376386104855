package dev.mailmend.codec.internal;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Replacements in one field value, which may come in any order. A field can need millions, so they
 * are numbers in an array and not objects.
 */
final class TextEdits {
  private static final int START = 0;
  private static final int END = 1;
  private static final int TEXT_END = 2;
  private static final int NUMBERS = 3;

  private static final int MANY = 1024 * NUMBERS;

  private final String source;

  /** The value as far as edits are applied; null before the first. */
  private @Nullable TextBuilder out;

  private TextBuilder texts = new TextBuilder(0);
  private int[] edits = new int[4 * NUMBERS];
  private int length;
  private int copied;
  private boolean spaced;
  private boolean keptNonAscii;

  TextEdits(String source) {
    this.source = source;
  }

  void replace(int start, int end, CharSequence text) {
    int last = length - NUMBERS;
    if (last >= 0
        && text.isEmpty()
        && edits[last + END] == start
        && textStart(last) == texts.length()) {
      edits[last + END] = end;
    } else {
      add(start, end, text);
    }
  }

  private void add(int start, int end, CharSequence text) {
    if (length == edits.length) {
      edits = Arrays.copyOf(edits, length + length / NUMBERS / 2 * NUMBERS);
    }
    edits[length + START] = start;
    edits[length + END] = end;
    edits[length + TEXT_END] = texts.append(text).length();
    length += NUMBERS;
  }

  /** Promises that no later edit starts before any so far, so that these need not be kept. */
  void settle() {
    if (length >= MANY) {
      applyPending();
    }
  }

  /** Returns the edited value, and forgets the edits. */
  CharSequence apply() {
    if (length > 0) {
      applyPending();
    }
    String rest = kept(copied, source.length());
    CharSequence value = out == null ? rest : out.append(rest).text();
    clear();
    return value;
  }

  /** Forgets all edits, also those that are settled. */
  void clear() {
    out = null;

    length = 0;
    copied = 0;
  }

  private void applyPending() {
    TextBuilder into = out == null ? new TextBuilder(source.length() + texts.length()) : out;
    out = into;
    CharSequence all = texts.text();
    for (long key : inOrder()) {
      int edit = (int) key;
      append(into, kept(copied, Math.max(copied, edits[edit + START])));
      int from = textStart(edit);
      int to = edits[edit + TEXT_END];
      // Two edits that meet may each have brought a space.
      append(
          into,
          all.subSequence(spaced && from < to && all.charAt(from) == ' ' ? from + 1 : from, to));
      copied = Math.max(copied, edits[edit + END]);
    }
    texts = new TextBuilder(0);
    edits = length > MANY ? new int[4 * NUMBERS] : edits;
    length = 0;
  }

  private void append(TextBuilder into, CharSequence text) {
    into.append(text);
    spaced = text.isEmpty() ? spaced : text.charAt(text.length() - 1) == ' ';
  }

  /** Tells whether {@link #apply} has copied characters outside ASCII from the source. */
  boolean keptNonAscii() {
    return keptNonAscii;
  }

  /** Returns the edits by their starts and then their ends; a key's lower half is the index. */
  private long[] inOrder() {
    long[] keys = new long[length / NUMBERS];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = (long) edits[i * NUMBERS + START] << Integer.SIZE | (long) i * NUMBERS;
    }
    Arrays.sort(keys);
    for (int i = 1; i < keys.length; i++) {
      long key = keys[i];
      int at = i;
      for (; at > 0 && isShorterAtSameStart((int) key, (int) keys[at - 1]); at--) {
        keys[at] = keys[at - 1];
      }
      keys[at] = key;
    }
    return keys;
  }

  private boolean isShorterAtSameStart(int edit, int other) {
    return edits[edit + START] == edits[other + START] && edits[edit + END] < edits[other + END];
  }

  private int textStart(int edit) {
    return edit == 0 ? 0 : edits[edit - NUMBERS + TEXT_END];
  }

  private String kept(int from, int to) {
    String kept = source.substring(from, to);
    keptNonAscii |= !CharClasses.isAscii(kept);
    return kept;
  }
}
