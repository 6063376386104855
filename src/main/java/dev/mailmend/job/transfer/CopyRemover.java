package dev.mailmend.job.transfer;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Destination.Round;
import dev.mailmend.job.Job;
import dev.mailmend.job.state.ledger.DepartedMail.OwnCopy;
import dev.mailmend.job.state.ledger.Strays;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.transfer.Mirror.Vacated;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Sink;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Removes copies for the {@link Mirror}, but only those that a survey has just seen. */
final class CopyRemover implements Mirror.Remover {
  /** Each batch costs a survey, and an mbox is written anew for it. */
  private static final int BATCH = 50_000;

  private final Transfer.Shared shared;
  private final Sink sink;
  private final Round round;

  @FunctionalInterface
  private interface TargetStep {
    /** Returns whether there is more to do. */
    boolean run(Folder at) throws IOException;
  }

  CopyRemover(Transfer.Shared shared, Round round) {
    this.shared = shared;
    this.sink = shared.sink();
    this.round = round;
  }

  @Override
  public void learnContents(Vacated folder) throws IOException {
    atTarget(
        folder,
        at -> {
          try (FolderWriter writer = sink.open(at)) {
            survey(folder, at, writer);
            return false;
          }
        });
  }

  @Override
  public void removeCopies(Vacated folder, boolean deletions) throws IOException {
    boolean due =
        deletions
            ? folder.mail().any() || folder.target().intents().anyOpen()
            : folder.mail().amount().moved() > 0;
    if (due) {
      atTarget(folder, at -> removeBatch(folder, at, deletions));
    }
  }

  @Override
  public void removeFolder(Vacated folder, boolean unused) throws IOException {
    if (targetOf(folder) == null) {
      folder.tally().moved(folder.mail().handOver());
      if (folder.mail().any()) {
        folder
            .tally()
            .noteOnce(
                Note.Kind.NOTICE,
                "the folder has left the source, and is not found at the destination either");
      }
      folder.mail().forgetFolder();
    } else if (!folder.mail().any()) {
      atTarget(folder, at -> endFolder(folder, at, unused));
    }
  }

  private boolean endFolder(Vacated folder, Folder at, boolean unused) throws IOException {
    // The ledger must not take a folder that is made here later for this one.
    if (unused && folder.mail().rows() == 0 && sink.removeIfEmpty(at)) {
      folder.target().distrust();
      folder.tally().noteOnce(Note.Kind.REMOVED, "the folder, which has left the source");
    } else if (folder.mail().rows() > 0 || folder.target().intents().anyOpen()) {
      return false;
    } else if (unused) {
      folder
          .tally()
          .noteOnce(
              Note.Kind.NOTICE,
              "the folder has left the source, but stays at the destination, where it is a special one, serves another folder, or holds other mail or folders");
    }
    folder.mail().forgetFolder();
    return false;
  }

  private boolean removeBatch(Vacated folder, Folder at, boolean deletions) throws IOException {
    try (FolderWriter writer = sink.open(at)) {
      survey(folder, at, writer);
      folder.tally().moved(folder.mail().handOver());
      if (sink.hasLastingIds()) {
        shared.lease().check();
        OwnersChanges changes = new OwnersChanges(folder.mail(), sink);
        changes.carryFlagsOver();
        // Servers empty these folders by themselves, and mail that leaves them was rescued.
        Folder.Role role = folder.source().role();
        if (role != Folder.Role.TRASH && role != Folder.Role.JUNK) {
          changes.carryDeletionsOver(folder.tally());
        }
      }
      long adopted = folder.mail().release(deletions, sink.hasLastingIds());
      if (adopted > 0) {
        folder
            .tally()
            .noteOnce(
                Note.Kind.NOTICE,
                adopted
                    + " message(s) that have left the folder stay at the destination, which had them already");
      }
      List<OwnCopy> doomed = folder.mail().doom(deletions, sink.writesLate(), BATCH);
      if (doomed.isEmpty()) {
        return false;
      }
      shared.lease().check();
      boolean removed = writer.remove(doomed.stream().map(OwnCopy::targetId).toList());
      if (!removed) {
        survey(folder, at, writer);
      }
      return record(folder, doomed, removed) && doomed.size() == BATCH;
    }
  }

  /**
   * Returns whether all the copies are dealt with.
   *
   * @param removed whether the store vouches for that; if not, a survey has shown what is left
   */
  private boolean record(Vacated folder, List<OwnCopy> doomed, boolean removed) throws IOException {
    Strays strays = folder.target().strays();
    int marked = 0;
    int left = 0;
    for (OwnCopy copy : doomed) {
      if (removed) {
        strays.forget(copy.targetId());
      } else if (strays.discardIfMarkedDeleted(copy.targetId())) {
        marked++;
        continue;
      } else if (strays.has(copy.targetId())) {
        left++;
        continue;
      }
      if (copy.moved()) {
        folder.tally().moved(1);
      } else {
        folder.tally().removed(1);
        folder.tally().note(Note.Kind.REMOVED, "", describe(copy.targetId()));
      }
    }
    folder.rows().commit();
    if (marked > 0) {
      folder
          .tally()
          .noteOnce(
              Note.Kind.NOTICE,
              marked
                  + " message(s) that have left the folder are still at the destination, marked deleted, since the server cannot remove them alone; expunge them there");
    }
    if (left > 0) {
      folder
          .tally()
          .noteOnce(
              Note.Kind.NOT_REMOVED, "the destination refuses to remove " + left + " message(s)");
    }
    return left == 0;
  }

  static String describe(String targetId) {
    return "message " + targetId + " at the destination, which has left the source";
  }

  private void survey(Vacated folder, Folder at, FolderWriter writer) throws IOException {
    new Reconciliation(shared, folder.pairWith(at), writer, folder.target(), folder.rows())
        .surveyNow();
  }

  /** A failure that will not pass costs only this folder. */
  private void atTarget(Vacated folder, TargetStep step) throws IOException {
    try {
      Folder at = targetOf(folder);
      for (boolean more = at != null; more && at != null; more = step.run(at)) {
        round.checkStop();
      }
    } catch (IOException e) {
      StoreException failure = Failures.classify(e);
      if (failure.kind() != StoreException.Kind.IO || e instanceof Job.Stopped) {
        throw e;
      }
      folder.tally().noteOnce(Note.Kind.FOLDER_FAILED, String.valueOf(failure.getMessage()));
    }
  }

  private @Nullable Folder targetOf(Vacated folder) throws IOException {
    return folder.gone()
        ? sink.folderAt(folder.place())
        : round.selection().target(folder.source());
  }
}
