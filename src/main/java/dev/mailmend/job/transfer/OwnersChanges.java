package dev.mailmend.job.transfer;

import dev.mailmend.job.state.ledger.DepartedMail;
import dev.mailmend.job.state.ledger.DepartedMail.Heir;
import dev.mailmend.job.state.ledger.DepartedMail.Reflagged;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.FolderWriter.FlagChange;
import dev.mailmend.store.Sink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Does to the new copy of a moved message what its owner has done to the old one. The old copies'
 * target must just have been surveyed. Each step is safe to do twice.
 */
final class OwnersChanges {
  private static final int BATCH = 1000;

  private final DepartedMail mail;
  private final Sink sink;

  @FunctionalInterface
  private interface Step {
    void run(FolderWriter writer) throws IOException;
  }

  OwnersChanges(DepartedMail mail, Sink sink) {
    this.mail = mail;
    this.sink = sink;
  }

  void carryFlagsOver() throws IOException {
    for (List<Reflagged> batch = mail.reflagged(0, BATCH);
        !batch.isEmpty();
        batch = mail.reflagged(batch.get(batch.size() - 1).heir().oldRow(), BATCH)) {
      Map<Heir.Target, Map<String, FlagChange>> byTarget = new HashMap<>();
      for (Reflagged copy : batch) {
        byTarget
            .computeIfAbsent(copy.heir().target(), unused -> new HashMap<>())
            .put(copy.heir().id(), new FlagChange(live(copy.written()), live(copy.found())));
      }
      for (var changes : byTarget.entrySet()) {
        at(changes.getKey(), writer -> writer.changeFlags(changes.getValue()));
      }
    }
  }

  /** The new copies keep their rows, so later runs take them for mail that the owner deleted. */
  void carryDeletionsOver(Tally tally) throws IOException {
    for (List<Heir> batch = mail.heirsOfDeleted(0, BATCH);
        !batch.isEmpty();
        batch = mail.heirsOfDeleted(batch.get(batch.size() - 1).oldRow(), BATCH)) {
      Map<Heir.Target, List<String>> byTarget = new HashMap<>();
      for (Heir heir : batch) {
        byTarget.computeIfAbsent(heir.target(), unused -> new ArrayList<>()).add(heir.id());
      }
      for (var ids : byTarget.entrySet()) {
        at(ids.getKey(), writer -> remove(writer, ids.getKey().place(), ids.getValue(), tally));
      }
    }
  }

  private static void remove(FolderWriter writer, String place, List<String> ids, Tally tally)
      throws IOException {
    tally.note(
        Note.Kind.NOTICE,
        "",
        "the owner had deleted or moved the copies of %d message(s) that have now moved to %s, %s"
            .formatted(
                ids.size(),
                place,
                writer.remove(ids)
                    ? "so they were removed there too; --recopy brings them back"
                    : "where they could at most be marked deleted"));
  }

  private void at(Heir.Target target, Step step) throws IOException {
    Folder folder = sink.folderAt(target.place());
    if (folder != null) {
      try (FolderWriter writer = sink.open(folder)) {
        if (writer.validity().equals(target.validity())) {
          step.run(writer);
        }
      }
    }
  }

  /** The new copy may be a twin's that the owner wants to keep, so it is never marked deleted. */
  private static Flags live(Flags flags) {
    return Flags.of(flags.names().stream().filter(flag -> !flag.equals(Flags.DELETED)).toList());
  }
}
