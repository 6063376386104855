package dev.mailmend.job.transfer;

import dev.mailmend.job.state.ledger.DepartedMail;
import dev.mailmend.job.state.ledger.DepartedMail.Reflagged;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.Sink;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives the new copy of a moved message the flags that its owner has changed on the old one. */
final class MovedFlags {
  private static final int BATCH = 1000;

  private MovedFlags() {}

  /** The old copies' target must just have been surveyed. It is safe to do twice. */
  static void carryOver(DepartedMail mail, Sink sink) throws IOException {
    for (List<Reflagged> batch = mail.reflagged(0, BATCH);
        !batch.isEmpty();
        batch = mail.reflagged(batch.get(batch.size() - 1).row(), BATCH)) {
      Map<List<String>, Map<String, FlagChange>> byTarget = new HashMap<>();
      for (Reflagged copy : batch) {
        byTarget
            .computeIfAbsent(List.of(copy.place(), copy.validity()), unused -> new HashMap<>())
            .put(copy.newId(), new FlagChange(live(copy.written()), live(copy.found())));
      }
      for (var target : byTarget.entrySet()) {
        change(sink, target.getKey().get(0), target.getKey().get(1), target.getValue());
      }
    }
  }

  private static void change(
      Sink sink, String place, String validity, Map<String, FlagChange> changes)
      throws IOException {
    Folder folder = sink.folderAt(place);
    if (folder != null) {
      try (FolderWriter writer = sink.open(folder)) {
        if (writer.validity().equals(validity)) {
          writer.changeFlags(changes);
        }
      }
    }
  }

  /** The new copy may be a twin's that the owner wants to keep, so it is never marked deleted. */
  private static Flags live(Flags flags) {
    return Flags.of(flags.names().stream().filter(flag -> !flag.equals(Flags.DELETED)).toList());
  }
}
