package dev.mailmend.store.imap.flags;

import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FlagNames;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.OpenedMailbox;
import dev.mailmend.store.imap.protocol.Uids;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Changes of flags, sorted by flag: few commands, and a refused keyword stops no other. */
public final class FlagUpdates {
  private record Update(boolean add, String flag) {
    @Override
    public String toString() {
      return (add ? "+" : "-") + "FLAGS.SILENT (" + FlagNames.write(flag) + ")";
    }
  }

  // Removals go first, in case two names are the same keyword to the server.
  private final Map<Update, List<Long>> uids =
      new TreeMap<>(Comparator.comparing(Update::add).thenComparing(Update::flag));

  public FlagUpdates(Map<String, FlagChange> changes) {
    changes.forEach(
        (id, change) -> {
          long uid = Uids.number(id);
          if (uid > 0) {
            note(uid, false, change.before(), change.after());
            note(uid, true, change.after(), change.before());
          }
        });
  }

  private void note(long uid, boolean add, Flags these, Flags except) {
    for (String flag : these.names()) {
      if (!except.has(flag)) {
        uids.computeIfAbsent(new Update(add, flag), update -> new ArrayList<>()).add(uid);
      }
    }
  }

  public boolean isEmpty() {
    return uids.isEmpty();
  }

  /** Tells {@code dropped} of each flag that is added. The mailbox must be selected. */
  public void apply(
      ImapConnection connection, String folder, OpenedMailbox opened, DroppedFlags dropped)
      throws IOException {
    for (var entry : uids.entrySet()) {
      Update update = entry.getKey();
      for (String set : connection.uidSets(entry.getValue())) {
        CommandStatus status =
            connection.attempt(
                new ImapCommand("UID STORE " + set + " " + update), ImapConnection.Listener.NONE);
        boolean taken = status.ok() || status.hasCode("EXPUNGEISSUED");
        if (!taken && FlagNames.isSystem(update.flag()) && opened.keeps(update.flag())) {
          throw connection.cannot("change flags in " + folder, status);
        }
        if (update.add() && taken) {
          dropped.sent(entry.getValue().get(0).toString(), List.of(update.flag()));
        } else if (update.add()) {
          dropped.add(List.of(update.flag()));
        }
      }
    }
  }
}
