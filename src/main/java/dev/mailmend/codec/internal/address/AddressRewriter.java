package dev.mailmend.codec.internal.address;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.ValueRewriter;
import dev.mailmend.codec.internal.address.AddressList.Item;
import dev.mailmend.codec.internal.address.AddressList.Shape;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Mends an address field. Names and comments are rewritten; an address never is. Syntax is repaired
 * only if the whole list has one reading.
 */
public final class AddressRewriter {
  private final ValueRewriter rewriter;

  private final FieldTokens tokens;
  private final List<Item> items;

  /** The items on either side of a comma that may belong to a name. */
  private final BitSet ambiguous = new BitSet();

  public AddressRewriter(ValueRewriter rewriter) {
    this.rewriter = rewriter;
    AddressList list = new AddressList(rewriter.source);
    this.tokens = list.tokens();
    this.items = list.items();
  }

  public void run() {
    boolean repairing = hasOneReading() && rewriter.repairsSyntax();
    BitSet followed = followedItems();
    Set<Code> separatorFaults = new LinkedHashSet<>();
    boolean afterGroup = false;
    for (int i = 0; i < items.size(); i++) {
      Item item = items.get(i);
      if (!ambiguous.get(i)) {
        rewriteItem(item, repairing);
      }
      rewriter.spaceIfLineTooLong(tokens, item.to());
      if (repairing) {
        repairSeparators(item, afterGroup, followed.get(i), separatorFaults);
      }
      afterGroup = closesGroup(item);
      rewriter.endItem();
    }
    for (Code code : separatorFaults) {
      rewriter.report(code, "");
    }
  }

  /** Tells whether it is clear what is a name and what an address, and reports what is not. */
  public boolean hasOneReading() {
    findAmbiguousCommas();
    return reportWhatIsLeft();
  }

  private void findAmbiguousCommas() {
    int namedAfter = -1;
    for (int i = items.size() - 1; i >= 0; i--) {
      Item item = items.get(i);
      boolean wordsOnly =
          (item.shape() == Shape.ADDR_SPEC || item.shape() == Shape.MALFORMED)
              && tokens.find('@', item.from(), item.to()) == item.to()
              && item.open() == item.to();
      if (wordsOnly && namedAfter >= 0) {
        ambiguous.set(i);
        ambiguous.set(namedAfter);
      } else {
        namedAfter = item.shape() == Shape.NAME_ADDR ? i : -1;
      }
    }
  }

  /** Reports the faults that cannot be mended, and tells whether the list has one reading. */
  private boolean reportWhatIsLeft() {
    boolean clear = ambiguous.isEmpty();
    boolean utf8 = rewriter.reader.source().isUtf8();
    for (int i = 0; i < items.size(); i++) {
      Item item = items.get(i);
      int from = item.shape() == Shape.NAME_ADDR ? item.open() : item.from();
      if (ambiguous.get(i)) {
        int last = ambiguous.nextClearBit(i) - 1;
        rewriter.leave(Code.AMBIGUOUS_COMMA, tokens, item.from(), items.get(last).to());
        i = last;
      } else if (item.shape() != Shape.GROUP_NAME) {
        boolean reported = rewriter.checkAddress(tokens, from, item.to());
        boolean sound = isSound(item);
        if (!sound && !reported) {
          rewriter.leave(Code.MALFORMED_ADDRESS, tokens, item.from(), item.to());
        }
        // In a guessed charset, a comma or bracket beside raw bytes may be half a character.
        clear &= sound && (!reported || utf8);
      } else if (!tokens.is(item.to() + 1, Kind.SPACE) && isUnclosedGroupOfOne(i)) {
        rewriter.leave(Code.MALFORMED_ADDRESS, tokens, item.from(), tokens.size());
        clear = false;
      }
    }
    return clear;
  }

  /** Recognises text such as "mailto:a@b", which parses as a group but is not meant as one. */
  private boolean isUnclosedGroupOfOne(int name) {
    return name + 2 == items.size() && items.get(name + 1).shape() != Shape.EMPTY;
  }

  private boolean isSound(Item item) {
    return switch (item.shape()) {
      case NAME_ADDR -> hasSoundAddress(item) && !hasDoubtfulName(item);
      case MALFORMED -> isAddressesWithoutCommas(item);
      default -> true;
    };
  }

  private boolean hasSoundAddress(Item item) {
    int depth = bracketDepth(item);
    int from = item.open() + depth;
    int to = item.close() - depth + 1;
    return item.close() < item.to()
        ? tokens.skipCfws(from, to) == to || AddressList.isAddrSpec(tokens, from, to)
        : tokens.find('@', from, to) < to
            && CharClasses.isAscii(tokens.source(from, to))
            && AddressList.isAddrSpec(tokens, from, to);
  }

  /** A colon, or a quote or parenthesis without its partner, may hide other addresses. */
  private boolean hasDoubtfulName(Item item) {
    int from = item.from();
    int to = item.open();
    return (tokens.find('"', from, to) < to
            || tokens.find('(', from, to) < to
            || tokens.find(':', from, to) < to)
        && tokens.source(from, to).indexOf('@') >= 0;
  }

  private boolean isAddressesWithoutCommas(Item item) {
    int end = tokens.trimCfws(item.from(), item.to());
    int at = tokens.skipCfws(item.from(), end);
    while (at + 2 < end
        && isDomainAddress(at)
        && (at + 3 == end || tokens.is(at + 3, Kind.SPACE))) {
      at += 4;
    }
    return at == end + 1;
  }

  private boolean isDomainAddress(int at) {
    return tokens.is(at, Kind.ATOM)
        && tokens.is(at + 1, '@')
        && tokens.is(at + 2, Kind.ATOM)
        && tokens.source(at + 2, at + 3).contains(".");
  }

  private int bracketDepth(Item item) {
    int depth = 1;
    while (tokens.is(item.open() + depth, '<')) {
      depth++;
    }
    return depth;
  }

  private void rewriteItem(Item item, boolean repairing) {
    boolean named =
        item.shape() == Shape.GROUP_NAME
            || (item.shape() == Shape.NAME_ADDR && !hasDoubtfulName(item));
    if (!named) {
      rewriter.comments(tokens, item.from(), item.to());
      if (repairing && item.shape() == Shape.MALFORMED) {
        insertCommas(item);
      }
      return;
    }
    rewriter.phrases(tokens, item.from(), item.open(), repairing);
    if (repairing && item.shape() == Shape.NAME_ADDR) {
      repairBrackets(item);
      rewriter.comments(tokens, item.close(), item.to());
    } else {
      rewriter.comments(tokens, item.open(), item.to());
    }
  }

  private void insertCommas(Item item) {
    int end = tokens.trimCfws(item.from(), item.to());
    for (int space = tokens.skipCfws(item.from(), end) + 3; space < end; space += 4) {
      repairSyntax(space, space, ",");
    }
  }

  /** Leaves only the address between one pair of brackets; its comments move behind them. */
  private void repairBrackets(Item item) {
    StringBuilder comments = new StringBuilder();
    for (int i = item.open() + 1; i < item.close(); i++) {
      if (tokens.isCfws(i) || tokens.is(i, '<') || tokens.is(i, '>')) {
        comments.append(tokens.is(i, Kind.COMMENT) ? " " + rewriter.comment(tokens, i) : "");
        repairSyntax(i, i + 1, "");
      }
    }
    if (item.close() == item.to()) {
      repairSyntax(item.to(), item.to(), ">" + comments);
    } else if (comments.length() > 0) {
      repairSyntax(item.close(), item.close() + 1, ">" + comments);
    }
  }

  /** Returns the items that have a neighbour after them in their list or group. */
  private BitSet followedItems() {
    BitSet followed = new BitSet();
    for (int i = items.size() - 2; i >= 0; i--) {
      Item next = items.get(i + 1);
      followed.set(i, next.shape() != Shape.EMPTY || (!closesGroup(next) && followed.get(i + 1)));
    }
    return followed;
  }

  /** Leaves one comma between neighbours and none elsewhere, and closes an open group. */
  private void repairSeparators(Item item, boolean afterGroup, boolean followed, Set<Code> faults) {
    boolean empty = item.shape() == Shape.EMPTY;
    if (afterGroup && !empty) {
      faults.add(Code.ADDRESS_SYNTAX);
      replace(item.from(), item.from(), ",");
    }
    if (item.to() == tokens.size()) {
      if (item.inGroup()) {
        boolean blank = empty && !tokens.has(Kind.COMMENT, item.from(), item.to());
        faults.add(Code.ADDRESS_SYNTAX);
        replace(blank ? item.from() : item.to(), item.to(), ";");
      }
    } else if (item.shape() != Shape.GROUP_NAME && !closesGroup(item)) {
      if ((empty && !afterGroup) || !followed) {
        faults.add(Code.EMPTY_LIST_ITEM);
        replace(
            tokens.is(item.to() - 1, Kind.SPACE) ? item.to() - 1 : item.to(), item.to() + 1, "");
      } else if (tokens.is(item.to(), ';')) {
        faults.add(Code.ADDRESS_SYNTAX);
        replace(item.to(), item.to() + 1, ",");
      }
    }
  }

  private boolean closesGroup(Item item) {
    return item.inGroup() && tokens.is(item.to(), ';');
  }

  private void repairSyntax(int from, int to, String text) {
    rewriter.report(Code.ADDRESS_SYNTAX, "");
    replace(from, to, text);
  }

  private void replace(int from, int to, String text) {
    rewriter.replace(tokens.offset(from), tokens.offset(to), text);
  }
}
