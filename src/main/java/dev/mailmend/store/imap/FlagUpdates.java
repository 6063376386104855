package dev.mailmend.store.imap;

import dev.mailmend.store.Flags;
import dev.mailmend.store.FolderWriter.FlagChange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Changes of flags, sorted by flag: few commands, and a refused keyword stops no other. */
final class FlagUpdates {
  private record Update(boolean add, String flag) {
    @Override
    public String toString() {
      return (add ? "+" : "-") + "FLAGS.SILENT (" + FlagNames.write(flag) + ")";
    }
  }

  // Removals go first, in case two names are the same keyword to the server.
  private final Map<Update, List<Long>> uids =
      new TreeMap<>(Comparator.comparing(Update::add).thenComparing(Update::flag));

  FlagUpdates(Map<String, FlagChange> changes) {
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

  boolean isEmpty() {
    return uids.isEmpty();
  }

  /** Returns the keywords that the server refuses. The mailbox must be selected. */
  Set<String> apply(Connection connection, String folder) throws IOException {
    Set<String> refused = new TreeSet<>();
    for (var entry : uids.entrySet()) {
      Update update = entry.getKey();
      for (String set : Uids.sets(entry.getValue())) {
        Status status =
            connection.attempt(
                new Command("UID STORE " + set + " " + update), Connection.Listener.NONE);
        if (status.ok() || status.hasCode("EXPUNGEISSUED")) {
          continue;
        }
        if (FlagNames.isSystem(update.flag())) {
          throw connection.cannot("change flags in " + folder, status);
        }
        if (update.add()) {
          refused.add(update.flag());
        }
      }
    }
    return refused;
  }
}
