package dev.mailmend.mend.internal.field;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.address.AddressList;
import dev.mailmend.codec.internal.address.AddressList.Item;
import dev.mailmend.codec.internal.address.AddressList.Shape;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import java.util.ArrayList;
import java.util.List;

/**
 * A place in a field's value that holds one text.
 *
 * @param start the index of its first character in the value
 * @param end the index after its last
 * @param encoded the text without quotes, with its words not yet decoded
 * @param comments those that stand between the words of a phrase, each after a space
 */
record TextSlot(Role role, int start, int end, String encoded, String comments) {
  /** What a text is to its field. */
  enum Role {
    WHOLE_VALUE,
    /** A phrase before something in angle brackets. */
    NAME,
    /** The comment that names a mailbox which has no other name. */
    NAME_IN_COMMENT,
    GROUP_NAME,
    LIST_ITEM
  }

  /** Returns the places in a value, from left to right. An address is never one of them. */
  static List<TextSlot> in(FieldClass fieldClass, String value) {
    List<TextSlot> slots = new ArrayList<>();
    switch (fieldClass) {
      case TEXT, UNKNOWN ->
          slots.add(new TextSlot(Role.WHOLE_VALUE, 0, value.length(), CharClasses.trim(value), ""));
      case ADDRESSES -> addNames(slots, new AddressList(value));
      case PHRASE_LIST -> {
        FieldTokens tokens = new FieldTokens(value, CharClasses.DOT_ATEXT);
        for (int from = 0; from < tokens.size(); ) {
          int comma = tokens.find(',', from, tokens.size());
          addPhrase(slots, Role.LIST_ITEM, tokens, from, comma);
          from = comma + 1;
        }
      }
      case PHRASE_BEFORE_ID -> {
        FieldTokens tokens = new FieldTokens(value, CharClasses.DOT_ATEXT);
        addPhrase(slots, Role.NAME, tokens, 0, Math.max(0, tokens.findLast('<', 0, tokens.size())));
      }
      case PARAMETERS, NEVER_CHANGED -> {}
    }
    return slots;
  }

  private static void addNames(List<TextSlot> slots, AddressList list) {
    FieldTokens tokens = list.tokens();
    for (Item item : list.items()) {
      if (item.shape() == Shape.GROUP_NAME) {
        addPhrase(slots, Role.GROUP_NAME, tokens, item.from(), item.to());
      } else if (item.shape() == Shape.NAME_ADDR
          && tokens.skipCfws(item.from(), item.open()) < item.open()) {
        addPhrase(slots, Role.NAME, tokens, item.from(), item.open());
      } else if (item.shape() == Shape.NAME_ADDR || item.shape() == Shape.ADDR_SPEC) {
        addTrailingComment(slots, tokens, item);
      }
    }
  }

  private static void addTrailingComment(List<TextSlot> slots, FieldTokens tokens, Item item) {
    for (int i = tokens.trimCfws(item.from(), item.to()); i < item.to(); i++) {
      if (tokens.is(i, Kind.COMMENT)) {
        slots.add(
            new TextSlot(
                Role.NAME_IN_COMMENT,
                tokens.offset(i),
                tokens.offset(i + 1),
                tokens.content(i),
                ""));
        return;
      }
    }
  }

  private static void addPhrase(
      List<TextSlot> slots, Role role, FieldTokens tokens, int from, int to) {
    int first = tokens.skipCfws(from, to);
    int limit = tokens.trimCfws(first, to);
    StringBuilder comments = new StringBuilder();
    for (int i = first; i < limit; i++) {
      comments.append(tokens.is(i, Kind.COMMENT) ? " " + tokens.source(i, i + 1) : "");
    }
    if (first < limit) {
      String phrase = tokens.phrase(first, limit);
      slots.add(
          new TextSlot(
              role, tokens.offset(first), tokens.offset(limit), phrase, comments.toString()));
    }
  }
}
