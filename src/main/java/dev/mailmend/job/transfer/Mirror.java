package dev.mailmend.job.transfer;

import dev.mailmend.job.Destination.FolderPair;
import dev.mailmend.job.Destination.Round;
import dev.mailmend.job.Selection;
import dev.mailmend.job.state.ledger.DepartedMail;
import dev.mailmend.job.state.ledger.Departures;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.job.state.ledger.TargetLedger;
import dev.mailmend.job.state.manifest.FolderManifest;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides, once every folder has had its pass, which of the job's copies may go. A move or a rename
 * has been copied by then like new mail, so all that is left of it is to remove the old copies.
 */
final class Mirror {
  /** This many deletions follow whatever share of the mail they are. */
  private static final int ALWAYS_ALLOWED = 20;

  private final TransferSettings settings;
  private final int limit;
  private final Sink sink;
  private final Ledger ledger;
  private final Departures departures;
  private final Round round;
  private final List<Vacated> vacated = new ArrayList<>();
  private final Set<String> placesInUse = new HashSet<>();

  /** A folder or file that was not read to its end, and may hold what seems to be deleted. */
  private @Nullable String unfinished;

  /**
   * A source folder that mail has left.
   *
   * @param gone whether the folder itself has left the source
   */
  record Vacated(
      Folder source,
      boolean gone,
      String place,
      TargetLedger target,
      FolderLedger rows,
      Tally tally) {
    DepartedMail mail() {
      return rows.departed();
    }

    FolderPair pairWith(Folder at) {
      return new FolderPair(
          source, at, "", 0, true, tally, FolderManifest.NONE, Runnable::run, null);
    }
  }

  /** Carries out what was decided, or only tells of it. */
  interface Remover {
    /** Completes rows of version 1, whose messages cannot be traced without their content. */
    void learnContents(Vacated folder) throws IOException;

    /**
     * Removes the copies of the mail that has left the folder.
     *
     * @param deletions false if only the copies of mail that has moved may go
     */
    void removeCopies(Vacated folder, boolean deletions) throws IOException;

    /**
     * Ends a source folder that is gone, and whose copies are.
     *
     * @param unused whether no other folder goes to its target
     */
    void removeFolder(Vacated folder, boolean unused) throws IOException;
  }

  Mirror(TransferSettings settings, Sink sink, Ledger ledger, Round round) {
    this.settings = settings;
    this.limit = Objects.requireNonNull(settings.mirrorLimit());
    this.sink = sink;
    this.ledger = ledger;
    this.departures = ledger.departures();
    this.round = round;
  }

  /** It is safe to call again after a failure. */
  void follow(Remover remover) throws IOException {
    findVacated();
    if (!vacated.isEmpty()) {
      for (Vacated folder : vacated) {
        if (folder.rows().hasRowsWithoutContent(false)) {
          remover.learnContents(folder);
        }
      }
      departures.traceMoves();
      // With --recopy, the user asks for what the owner has deleted.
      if (!settings.recopy()) {
        departures.tracePlainMoves();
      }
      remove(remover);
    }
    departures.reset();
  }

  private void findVacated() throws IOException {
    Selection selection = round.selection();
    Map<String, Folder> listed = new HashMap<>();
    for (Folder folder : round.folders()) {
      listed.put(folder.key(), folder);
      if (selection.takes(folder)) {
        placesInUse.add(sink.placeOf(selection.target(folder)));
        unfinished = round.tally(folder).isWhole() ? unfinished : folder.name();
      }
    }
    for (Source.UnreadFile file : round.source().unreadFiles()) {
      if (file.holdsMail() && selection.takes(Folder.of(file.path()))) {
        unfinished = file.name();
      }
    }
    for (Departures.Link link : departures.links()) {
      boolean gone = !listed.containsKey(link.source());
      Folder source = listed.getOrDefault(link.source(), Folder.ofKey(link.source()));
      if (!selection.takes(source)) {
        continue;
      }
      if (gone && round.source().mayHide(source)) {
        unfinished = source.name();
        round.tally(source).restart();
        round
            .tally(source)
            .noteOnce(
                Note.Kind.NOT_REMOVED,
                "the source no longer lists the folder, yet seems to have it; its copies stay");
        continue;
      }
      Folder usual = selection.target(source);
      String place = gone && link.placeKnown() ? link.place() : sink.placeOf(usual);
      // What an earlier --map or a route has put elsewhere was not looked for by this pass.
      if (gone || (link.placeKnown() && place.equals(link.place()))) {
        TargetLedger target = ledger.target(usual, place);
        // A pass that claims nothing begins for a folder that is gone.
        FolderLedger rows = target.folder(source, !gone);
        if (gone || (rows.departed().any() && round.tally(source).isWhole())) {
          consider(new Vacated(source, gone, place, target, rows, round.tally(source)));
        }
      }
    }
  }

  private void consider(Vacated folder) throws IOException {
    Selection selection = round.selection();
    Tally tally = folder.tally();
    if (folder.gone()) {
      tally.restart();
    } else if (departures.met(folder.source().key()) < tally.expectedAtDestination()) {
      tally.noteOnce(
          Note.Kind.NOT_REMOVED,
          "the ledger was not asked about every message, so what has left cannot be told");
      return;
    }
    folder.mail().spareLeftOut(settings.source() instanceof Location.Local);
    folder.mail().spareOutside(selection.since(), selection.before(), selection.maxSize());
    if (folder.gone() || folder.mail().any()) {
      vacated.add(folder);
    }
  }

  private void remove(Remover remover) throws IOException {
    List<Long> deleted = new ArrayList<>();
    for (Vacated folder : vacated) {
      deleted.add(folder.mail().amount().deleted());
    }
    List<String> obstacles = obstacles(deleted);
    for (int i = 0; i < vacated.size(); i++) {
      Vacated folder = vacated.get(i);
      if (!obstacles.get(i).isEmpty() && deleted.get(i) > 0) {
        folder
            .tally()
            .noteOnce(
                Note.Kind.NOT_REMOVED,
                "%d message(s) that have left the source stay at the destination, since %s"
                    .formatted(deleted.get(i), obstacles.get(i)));
      }
      remover.removeCopies(folder, obstacles.get(i).isEmpty());
    }
    for (int i = 0; i < vacated.size(); i++) {
      Vacated folder = vacated.get(i);
      if (folder.gone() && obstacles.get(i).isEmpty()) {
        remover.removeFolder(folder, !placesInUse.contains(folder.place()));
      }
    }
  }

  /** Says for each vacated folder why its deletions may not follow, or nothing if they may. */
  private List<String> obstacles(List<Long> deleted) throws IOException {
    String ofJob =
        unfinished != null
            ? "they may have moved to " + unfinished + ", which was not read to its end"
            : excess(deleted.stream().mapToLong(Long::longValue).sum(), departures.rows(), "job");
    List<String> obstacles = new ArrayList<>();
    for (int i = 0; i < vacated.size(); i++) {
      String own = excess(deleted.get(i), vacated.get(i).mail().rows(), "folder");
      obstacles.add(own.isEmpty() || unfinished != null ? ofJob : own);
    }
    return obstacles;
  }

  private String excess(long deleted, long rows, String whose) {
    long percent = Math.min(100, (100 * deleted + rows - 1) / Math.max(1, rows));
    return deleted <= ALWAYS_ALLOWED || percent <= limit
        ? ""
        : "%d%% of the %s's mail would go; if the source is right, give --mirror-limit %1$d"
            .formatted(percent, whose);
  }
}
