package dev.mailmend.codec.internal.address;

import dev.mailmend.codec.Address;
import dev.mailmend.codec.Address.Mailbox;
import dev.mailmend.codec.internal.address.AddressList.Item;
import dev.mailmend.codec.internal.address.AddressList.Shape;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.WordContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Makes addresses of a parsed list, with their names decoded. */
public record AddressReader(
    FieldTextReader reader, UnaryOperator<String> filter, FieldTokens tokens) {
  /**
   * Returns the addresses in the reader's value. What is no address is given as the address of a
   * mailbox without a name.
   *
   * @param filter applied to each decoded name
   */
  public static List<Address> read(FieldTextReader reader, UnaryOperator<String> filter) {
    AddressList list = new AddressList(reader.source().text());
    return new AddressReader(reader, filter, list.tokens()).addresses(list.items());
  }

  private List<Address> addresses(List<Item> items) {
    List<Address> addresses = new ArrayList<>();
    int next = 0;
    while (next < items.size()) {
      Item item = items.get(next++);
      if (item.shape() == Shape.GROUP_NAME) {
        List<Mailbox> members = new ArrayList<>();
        while (next < items.size() && items.get(next).inGroup()) {
          addMailbox(members, items.get(next++));
        }
        addresses.add(new Address.Group(name(item), members));
      } else {
        addMailbox(addresses, item);
      }
    }
    return List.copyOf(addresses);
  }

  private void addMailbox(List<? super Mailbox> list, Item item) {
    if (item.shape() == Shape.NAME_ADDR) {
      int open = item.open();
      while (tokens.is(open, '<')) {
        open++;
      }
      list.add(
          new Mailbox(name(item), tokens.withoutCfws(open, tokens.find('>', open, item.to()))));
    } else if (item.shape() == Shape.ADDR_SPEC) {
      list.add(new Mailbox(name(item), tokens.withoutCfws(item.from(), item.to())));
    } else if (item.shape() == Shape.MALFORMED) {
      list.add(
          new Mailbox(
              "", CharClasses.trim(FieldLines.unfold(tokens.source(item.from(), item.to())))));
    }
  }

  private String name(Item item) {
    String name =
        item.shape() == Shape.ADDR_SPEC
            ? ""
            : reader.read(tokens.phrase(item.from(), item.open()), WordContext.PHRASE);
    for (int i = tokens.trimCfws(item.from(), item.to()); name.isEmpty() && i < item.to(); i++) {
      name = tokens.is(i, Kind.COMMENT) ? reader.read(tokens.content(i), WordContext.COMMENT) : "";
    }
    return filter.apply(name);
  }
}
