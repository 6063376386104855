package dev.mailmend.codec.internal;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Replacements in one field value, which may come in any order, though most come in that of the
 * value. A field can need millions, so they are numbers in blocks, and are never copied or sorted.
 */
final class TextEdits {
  private static final int START = 0;
  private static final int END = 1;
  private static final int TEXT_END = 2;
  private static final int NUMBERS = 3;
  private static final int MANY = 64;
  private static final int BLOCK = 1024;

  private final String source;

  /** The value as far as edits are applied; null before the first. */
  private @Nullable TextBuilder out;

  private TextBuilder texts = new TextBuilder(0);
  private int[][] blocks = {new int[4 * NUMBERS]};
  private int count;
  private int copied;
  private boolean spaced;
  private boolean keptNonAscii;

  TextEdits(String source) {
    this.source = source;
  }

  void replace(int start, int end, CharSequence text) {
    int last = count - 1;
    if (last >= 0
        && text.isEmpty()
        && get(last, END) == start
        && textStart(last) == texts.length()) {
      set(last, END, end);
      return;
    }
    makeRoom();
    set(count, START, start);
    set(count, END, end);
    set(count++, TEXT_END, texts.append(text).length());
  }

  /** The first block starts small, since a usual field has only a few edits. */
  private void makeRoom() {
    int block = count / BLOCK;
    if (block == blocks.length) {
      blocks = Arrays.copyOf(blocks, 2 * block);
    }
    if (blocks[block] == null) {
      blocks[block] = new int[BLOCK * NUMBERS];
    } else if (count % BLOCK * NUMBERS == blocks[block].length) {
      blocks[block] = Arrays.copyOf(blocks[block], 2 * blocks[block].length);
    }
  }

  /** Promises that no later edit starts before any so far, so that these need not be kept. */
  void settle() {
    if (count >= MANY) {
      applyPending();
    }
  }

  /** Returns the edited value, and forgets the edits. */
  CharSequence apply() {
    if (count > 0) {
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

    count = 0;
    copied = 0;
  }

  /** Merges the runs of edits that are in order. Each pass over a part of the value makes one. */
  private void applyPending() {
    TextBuilder into = out == null ? new TextBuilder(source.length() + texts.length()) : out;
    out = into;
    CharSequence all = texts.text();
    int[] heads = startsOfRuns();
    for (int runs = heads.length; runs > 0; ) {
      int first = 0;
      for (int run = 1; run < runs; run++) {
        first = isBefore(heads[run], heads[first]) ? run : first;
      }
      apply(heads[first]++, all, into);
      if (heads[first] == count || startsRun(heads[first])) {
        System.arraycopy(heads, first + 1, heads, first, --runs - first);
      }
    }
    texts = new TextBuilder(0);
    count = 0;
  }

  private void apply(int edit, CharSequence all, TextBuilder into) {
    append(into, kept(copied, Math.max(copied, get(edit, START))));
    int from = textStart(edit);
    int to = get(edit, TEXT_END);
    // Two edits that meet may each have brought a space.
    append(
        into,
        all.subSequence(spaced && from < to && all.charAt(from) == ' ' ? from + 1 : from, to));
    copied = Math.max(copied, get(edit, END));
  }

  private void append(TextBuilder into, CharSequence text) {
    into.append(text);
    spaced = text.isEmpty() ? spaced : text.charAt(text.length() - 1) == ' ';
  }

  /** Tells whether {@link #apply} has copied characters outside ASCII from the source. */
  boolean keptNonAscii() {
    return keptNonAscii;
  }

  private int[] startsOfRuns() {
    int[] starts = {0};
    for (int edit = 1; edit < count; edit++) {
      if (startsRun(edit)) {
        starts = Arrays.copyOf(starts, starts.length + 1);
        starts[starts.length - 1] = edit;
      }
    }
    return starts;
  }

  private boolean startsRun(int edit) {
    return isBefore(edit, edit - 1);
  }

  /** Edits are made by their starts, and of two at one start the shorter comes first. */
  private boolean isBefore(int edit, int other) {
    int distance = get(other, START) - get(edit, START);
    return distance > 0 || (distance == 0 && get(edit, END) < get(other, END));
  }

  private int textStart(int edit) {
    return edit == 0 ? 0 : get(edit - 1, TEXT_END);
  }

  private int get(int edit, int number) {
    return blocks[edit / BLOCK][edit % BLOCK * NUMBERS + number];
  }

  private void set(int edit, int number, int value) {
    blocks[edit / BLOCK][edit % BLOCK * NUMBERS + number] = value;
  }

  private String kept(int from, int to) {
    String kept = source.substring(from, to);
    keptNonAscii |= !CharClasses.isAscii(kept);
    return kept;
  }
}
