package dev.mailmend.codec.internal.address;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import java.util.AbstractList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The structure of an address field (RFC 5322 §3.4), found before any word is decoded. */
public final class AddressList {
  /** What stands between two separators. */
  public enum Shape {
    /** Nothing but whitespace and comments. */
    EMPTY,
    /** The phrase before a group's colon. */
    GROUP_NAME,
    /** A name, which may be empty, and something in angle brackets. */
    NAME_ADDR,
    /** An addr-spec, or a local name without a domain. */
    ADDR_SPEC,
    /** Anything else. */
    MALFORMED
  }

  /**
   * One list item: the tokens from {@code from} up to the separator or end at {@code to}.
   *
   * @param open the index of the opening angle bracket, or {@code to}
   * @param close the index of the closing angle bracket, or {@code to}
   * @param inGroup whether a group is open
   */
  public record Item(Shape shape, int from, int open, int close, int to, boolean inGroup) {}

  private final FieldTokens tokens;

  /** Where each item ends. A list can have millions, so an item is made when it is asked for. */
  private final int[] ends;

  private int size;
  private final BitSet groupNames = new BitSet();
  private final BitSet groupMembers = new BitSet();

  public AddressList(String value) {
    tokens = new FieldTokens(value, CharClasses.DOT_ATEXT);
    ends = new int[tokens.count(Kind.SPECIAL) + 1];
    boolean inGroup = false;
    int from = 0;
    while (from <= tokens.size()) {
      int to = nextSeparator(from, !inGroup);
      boolean opens = tokens.is(to, ':');
      if (opens && isColonInName(from, to)) {
        to = nextSeparator(from, false);
        opens = false;
      }
      if (opens || inGroup) {
        (opens ? groupNames : groupMembers).set(size);
      }
      ends[size++] = to;
      inGroup = opens || (inGroup && !tokens.is(to, ';'));
      from = to + 1;
    }
  }

  public FieldTokens tokens() {
    return tokens;
  }

  /** Returns the items, at least one. */
  public List<Item> items() {
    return new Items();
  }

  private final class Items extends AbstractList<Item> {
    /** Most fields have one item, which is asked for several times. */
    private @Nullable Item latest;

    @Override
    public Item get(int index) {
      int to = ends[Objects.checkIndex(index, size)];
      if (latest == null || latest.to != to) {
        int from = index == 0 ? 0 : ends[index - 1] + 1;
        latest =
            groupNames.get(index)
                ? groupName(from, to)
                : mailbox(from, to, groupMembers.get(index));
      }
      return latest;
    }

    @Override
    public int size() {
      return size;
    }
  }

  /** Tells whether a range is one addr-spec, with whitespace and comments where they may be. */
  public static boolean isAddrSpec(FieldTokens tokens, int from, int to) {
    int at = tokens.find('@', from, to);
    return isDotted(tokens, from, at) && (at == to || isDotted(tokens, at + 1, to));
  }

  private static boolean isDotted(FieldTokens tokens, int from, int to) {
    int previous = -1;
    for (int i = tokens.skipCfws(from, to); i < to; i = tokens.skipCfws(i + 1, to)) {
      boolean apart = previous >= 0 && i > previous + 1;
      if (tokens.is(i, Kind.SPECIAL)
          || (apart
              && !tokens.source(previous, previous + 1).endsWith(".")
              && !tokens.source(i, i + 1).startsWith("."))) {
        return false;
      }
      previous = i;
    }
    return previous >= 0;
  }

  private int nextSeparator(int from, boolean colonSeparates) {
    boolean bracketed = false;
    for (int i = from; i < tokens.size(); i++) {
      if (tokens.is(i, Kind.SPECIAL)) {
        bracketed = tokens.is(i, '<') || (bracketed && !tokens.is(i, '>'));
        if (!bracketed
            && (tokens.is(i, ',') || tokens.is(i, ';') || (colonSeparates && tokens.is(i, ':')))) {
          return i;
        }
      }
    }
    return tokens.size();
  }

  /** "Help: Sales &lt;a@b&gt;" with nothing after it is one mailbox, not a group without an end. */
  private boolean isColonInName(int from, int colon) {
    int end = nextSeparator(colon + 1, false);
    int open = tokens.find('<', colon, end);
    return tokens.find('@', from, colon) < colon
        || tokens.find('<', from, colon) < colon
        || tokens.skipCfws(from, colon) == colon
        || (end == tokens.size() && open < end && tokens.skipCfws(colon + 1, open) < open);
  }

  private static Item groupName(int from, int to) {
    return new Item(Shape.GROUP_NAME, from, to, to, to, false);
  }

  private Item mailbox(int from, int to, boolean inGroup) {
    int end = tokens.trimCfws(from, to);
    int open = tokens.findLast('<', from, end);
    if (open < from) {
      Shape shape =
          end == from
              ? Shape.EMPTY
              : isAddrSpec(tokens, from, end) ? Shape.ADDR_SPEC : Shape.MALFORMED;
      return new Item(shape, from, to, to, to, inGroup);
    }
    int close = tokens.find('>', open, to);
    while (tokens.is(open - 1, '<') && tokens.is(close + 1, '>')) {
      open--;
      close++;
    }
    boolean sound = close >= end - 1 && !holdsAddress(from, open);
    return new Item(sound ? Shape.NAME_ADDR : Shape.MALFORMED, from, open, close, to, inGroup);
  }

  /** Tells whether what would be a name may be an address that lacks its comma instead. */
  private boolean holdsAddress(int from, int to) {
    int start = tokens.skipCfws(from, to);
    int end = tokens.trimCfws(start, to);
    boolean leads =
        tokens.is(start + 1, '@')
            && start + 3 < end
            && tokens.source(start + 2, start + 3).contains(".")
            && tokens.isCfws(start + 3);
    return leads || tokens.find('@', tokens.find('<', start, end), end) < end;
  }
}
