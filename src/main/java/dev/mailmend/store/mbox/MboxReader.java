package dev.mailmend.store.mbox;

import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.mbox.format.MboxOrigin;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.status.FlagRecord;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Shows a visitor the messages of one mbox. */
final class MboxReader {
  static final String VALIDITY = "mbox";

  private final MboxScanner scanner;
  private final MessageChoice chosen;
  private long number;
  private long count;

  private record Listed(MboxScanner.Found found, Entry entry, boolean cutOff) {}

  private MboxReader(MboxScanner scanner, MessageChoice chosen) {
    this.scanner = scanner;
    this.chosen = chosen;
  }

  /** Shows and counts the chosen messages. */
  static long read(MboxScanner scanner, Folder folder, MessageChoice chosen, Source.Visitor visitor)
      throws IOException {
    Source.FirstRelease earlier = visitor.firstRelease();
    if (earlier == Source.FirstRelease.SPLITS) {
      try (MboxScanner former = scanner.asFirstRelease()) {
        return new MboxReader(former, chosen).show(folder, visitor, null);
      }
    }
    try (FirstReleaseSplit former =
        earlier == Source.FirstRelease.DELIVERED ? new FirstReleaseSplit(scanner, visitor) : null) {
      return new MboxReader(scanner, chosen).show(folder, visitor, former);
    }
  }

  private long show(Folder folder, Source.Visitor visitor, @Nullable FirstReleaseSplit former)
      throws IOException {
    String form = scanner.text().form().notice();
    if (form != null) {
      visitor.notice(scanner.name(), form);
    }
    if (scanner.damagedStart() > 0) {
      count++;
      visitor.unreadable(
          scanner.name(),
          "its first "
              + scanner.damagedStart()
              + " bytes are damaged or the rest of a lost message; all mail after them is read");
    }
    try (ReadAhead<Listed> ahead = new ReadAhead<>(this::next, next -> next.found.message())) {
      for (Listed next = ahead.next(); next != null; next = ahead.next()) {
        if (former != null && former.deliveredOtherwise(next.found.origin())) {
          visitor.alreadyThere(
              next.entry,
              "an earlier mailmend delivered it joined to other mail or in pieces; --recopy adds it as it is read now");
        } else if (visitor.wants(next.entry)) {
          tellDoubts(next, visitor);
          visitor.accept(
              new Mail(folder, next.entry, next.found.message(), null, next.found.origin()));
        }
      }
    }
    String damage = scanner.damage();
    if (damage != null) {
      visitor.unreadable(
          chosen.id(number + 1),
          "%s was read as far as message %d: %s".formatted(scanner.name(), number, damage));
    }
    return count + (damage == null ? 0 : 1);
  }

  private static void tellDoubts(Listed message, Source.Visitor visitor) throws IOException {
    String id = message.entry.id();
    MboxOrigin origin = message.found.origin();
    if (origin.separator().isEmpty()) {
      visitor.notice(id, "it has no From line, so its start may be cut off");
    }
    for (String doubt : message.found.doubts()) {
      visitor.notice(id, doubt);
    }
    if (message.cutOff) {
      visitor.notice(
          id, "it ends within a line at byte " + origin.end() + ", so it may be cut off");
    }
  }

  private @Nullable Listed next() throws IOException {
    for (MboxScanner.Found found = scanner.next(); found != null; found = scanner.next()) {
      number++;
      if (chosen.takes(found)) {
        count++;
        MboxOrigin origin = found.origin();
        Entry entry =
            new Entry(
                chosen.id(number),
                found.key(),
                origin.end() - origin.start(),
                FlagRecord.inMbox(found.fields(), origin.separator()),
                found.arrival());
        boolean cutOff =
            origin.trailer() == 0
                && scanner.bytes().copy(origin.end() - 1, origin.end())[0] != '\n';
        return new Listed(found, entry, cutOff);
      }
    }
    return null;
  }
}
