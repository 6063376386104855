package dev.mailmend.simulation;

import dev.mailmend.store.Flags;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Knows what the destination must hold, from the events alone, and judges it after each run. */
final class Model {
  private final World world;
  private final Story story;
  private final Map<String, Expectation> expectations = new LinkedHashMap<>();

  /** The owner's mail in each folder, with the flags that the owner gave it. */
  private final Map<String, List<String>> ownersMail = new HashMap<>();

  private final List<LateAppend> pending = new ArrayList<>();

  /**
   * {@link SimulatedStore#timesWrittenAnew} as this run began, and as the last with status 0 did.
   */
  private final Map<String, Integer> anewAtStart = new HashMap<>();

  private final Map<String, Integer> anewAndSeen = new HashMap<>();
  private int runs;

  /** An APPEND that the server has received and not yet carried out. */
  private record LateAppend(ImapMailbox mailbox, List<ImapMailbox.Message> messages) {}

  Model(World world, Story story) {
    this.world = world;
    this.story = story;
  }

  Expectation of(String folder, int number) {
    return expectations.computeIfAbsent(folder + number, key -> new Expectation(folder, number));
  }

  List<Expectation> in(String folder) {
    return expectations.values().stream().filter(one -> one.folder.equals(folder)).toList();
  }

  List<StoredMail> copies(Expectation one) throws IOException {
    return copies(one, world.destination.list(one.folder));
  }

  /** Takes the owner's mail as it is now to be what must stay. */
  void ownerAdded(String folder) throws IOException {
    ownersMail.put(folder, ownersMail(world.destination.list(folder)));
  }

  /** The ledger is gone, or describes a folder that is gone. */
  void forget(String folder) throws IOException {
    pending.removeIf(append -> append.mailbox().removed);
    List<StoredMail> there = world.destination.list(folder);
    in(folder).forEach(one -> one.forget(copies(one, there)));
    for (Expectation one : expectations.values()) {
      one.cameFrom =
          one.cameFrom != null && one.cameFrom.folder.equals(folder) ? null : one.cameFrom;
      // Which of the copies a mirror still knows to be its own is left open.
      one.leastRetired = world.mirrors ? 0 : one.leastRetired;
    }
    ownersMail.put(folder, ownersMail(there));
  }

  void holdBack(ImapMailbox mailbox, List<ImapMailbox.Message> messages) {
    pending.add(new LateAppend(mailbox, messages));
    messages.forEach(message -> of(mailbox.name, message.stored().number()).late = true);
  }

  boolean hasPendingAppends() {
    return !pending.isEmpty();
  }

  void landOneAppend() {
    LateAppend append = pending.remove(0);
    for (ImapMailbox.Message message : append.messages()) {
      append.mailbox().store(message);
      of(append.mailbox().name, message.stored().number()).landedUnseen++;
    }
    story.happened(Event.LATE_APPEND_LANDS, Disturbances.numbers(append.messages()));
  }

  int pendingAppends() {
    return pending.size();
  }

  /** The job has written to the folder, and must look for late copies after that. */
  void wroteTo(String folder) {
    in(folder).forEach(one -> one.landedUnseen = 0);
  }

  void writing(String folder, int number) {
    of(folder, number).writtenInRun = runs;
  }

  void beginRun() {
    runs++;
    world.folders.forEach(
        folder -> anewAtStart.put(folder, world.destination.timesWrittenAnew(folder)));
    for (Expectation one : expectations.values()) {
      one.justArrived = 0;
      one.justLeft = 0;
      one.landedUnseen = 0;
      one.flagsJustChanged = false;
    }
  }

  /** A kill or a cut has struck the run that just ended. */
  void doubt() {
    for (Expectation one : expectations.values()) {
      one.inDoubt =
          Math.max(
              one.inDoubt, one.inSource + one.mostRetired - one.confirmed - one.deletedByOwner);
    }
  }

  /**
   * Checks what holds after any run, and with status 0 that the destination is exactly right.
   *
   * @throws AssertionError with the first thing that is wrong
   */
  void judge(boolean statusZero) throws IOException {
    int total = 0;
    for (String folder : world.folders) {
      List<StoredMail> there = world.destination.list(folder);
      List<StoredMail> originals = world.source.list(folder);
      story.tell("  = " + folder + " " + there);
      total += there.size();
      require(
          ownersMail(there).equals(ownersMail.getOrDefault(folder, List.of())),
          "the owner's mail was touched");
      for (StoredMail mail : there) {
        require(mail.isWhole(), "a message is damaged or not mended:\n" + mail.text());
        require(
            mail.isOwners() || expectations.containsKey(folder + mail.number()),
            "mail is in the wrong folder: " + mail);
      }
      List<Expectation> mayReturn = in(folder).stream().filter(this::looksLikeOlderFile).toList();
      if (statusZero) {
        anewAndSeen.put(folder, anewAtStart.get(folder));
      }
      for (Expectation one : in(folder)) {
        List<StoredMail> copies = copies(one, there);
        require(copies(one, originals).size() == one.inSource, "the source has changed: " + one);
        require(one.atLeastThere(copies) >= one.confirmed, "a copy was removed: " + one);
        if (world.mirrors) {
          judgeMirror(one, copies, statusZero);
        }
        require(
            answered(copies) == one.answeredByOwner, "a flag that the owner set is lost: " + one);
        if (statusZero) {
          judgeCount(one, copies, mayReturn.contains(one) ? one.deletedByOwner : one.undecidable());
          judgeFlags(one, copies, copies(one, originals));
        }
      }
    }
    if (statusZero) {
      expectations.values().forEach(one -> one.leftWithoutCopy &= one.justLeft > 0);
    }
    require(world.destination.total() == total, "mail is in a folder that should not exist");
  }

  /** Of what has left the source, status 0 allows only adopted copies and what left just now. */
  private void judgeMirror(Expectation one, List<StoredMail> copies, boolean statusZero)
      throws IOException {
    if (one.cameFrom != null) {
      require(
          !copies.isEmpty() || one.cameFrom.atLeastThere(copies(one.cameFrom)) > 0,
          "moved mail is in neither folder: " + one);
    }
    if (one.leftSource) {
      one.answeredByOwner = Math.min(one.answeredByOwner, answered(copies));
    }
    // The flag goes along with mail that moves.
    if (expectations.values().stream()
        .anyMatch(other -> other.number == one.number && other.leftSource)) {
      one.answeredByOwner = Math.max(one.answeredByOwner, answered(copies));
    }
    if (statusZero) {
      // So does the owner's deletion, unless a kill or a twin has hidden that it was a move.
      if (one.atLeastThere(copies) == one.least() - 1
          && expectations.values().stream()
              .anyMatch(other -> other.number == one.number && other.leftWithoutCopy)) {
        story.count("deleted mail that stayed away after a move");
        one.deletedByOwner++;
        one.everDeletedByOwner = true;
      }
      one.cameFrom = null;
      one.mostRetired = Math.min(one.mostRetired, one.adopted + one.justLeft);
    }
  }

  private static int answered(List<StoredMail> copies) {
    return (int) copies.stream().filter(copy -> copy.flags().contains(Flags.ANSWERED)).count();
  }

  /**
   * Whether a new mbox has taken the old one's place, in which nothing that the job wrote after
   * this message is left. That is just what an older backup looks like, so it counts as replaced.
   */
  private boolean looksLikeOlderFile(Expectation one) {
    return world.destination.timesWrittenAnew(one.folder) > anewAndSeen.getOrDefault(one.folder, 0)
        && in(one.folder).stream()
            .noneMatch(
                later ->
                    later.confirmedWrite > one.knownSinceRun
                        && one.inSource + one.mostRetired == one.confirmed + one.deletedByOwner
                        && later.deletedByOwner == 0
                        && !later.leftSource);
  }

  /**
   * @param mayReturn how many of the copies that the owner deleted may have been sent again
   */
  private void judgeCount(Expectation one, List<StoredMail> copies, int mayReturn) {
    int surely = one.atLeastThere(copies);
    int inTheWay =
        world.canExpunge()
            ? copies.size()
            : (int) copies.stream().filter(copy -> !copy.isMarkedDeleted()).count();
    require(
        surely >= one.least(),
        "status 0 with mail missing: "
            + one
            + " is there "
            + surely
            + " times, not "
            + one.least());
    require(
        inTheWay <= one.most() + mayReturn,
        "status 0 with a copy too many: "
            + one
            + " is there "
            + inTheWay
            + " times, not "
            + one.most());
    if (inTheWay > one.most()) {
      story.count("deleted mail that came back in an undecidable case");
      one.deletedByOwner -= inTheWay - one.most();
    }
    one.late = one.landedUnseen > 0 || pending.stream().anyMatch(append -> brings(append, one));
    if (!one.late) {
      one.inDoubt = 0;
      if (one.knownSinceRun == 0
          || one.writtenInRun > one.confirmedWrite
          || one.confirmed < copies.size()) {
        one.knownSinceRun = runs;
      }
      one.confirmedWrite = one.writtenInRun;
      one.confirmedIds.clear();
      copies.stream()
          .filter(copy -> !copy.isOwners() && !copy.isMarkedDeleted())
          .forEach(copy -> one.confirmedIds.add(copy.id()));
      one.confirmed = one.confirmedIds.size();
      if (world.mirrors) {
        one.confirmed = Math.max(0, one.confirmed - one.justLeft);
      }
    }
  }

  private void judgeFlags(Expectation one, List<StoredMail> copies, List<StoredMail> originals) {
    if (world.followsFlags()
        && one.flagsFollow
        && !one.flagsJustChanged
        && !one.late
        && copies.size() == 1
        && originals.size() == 1) {
      Set<String> flags = new HashSet<>(copies.get(0).flags());
      flags.remove(Flags.ANSWERED);
      require(
          flags.equals(originals.get(0).flags()),
          "status 0 with other flags than the source has: " + originals.get(0));
    }
  }

  private static boolean brings(LateAppend append, Expectation one) {
    return append.mailbox().name.equals(one.folder)
        && append.messages().stream().anyMatch(message -> message.stored().number() == one.number);
  }

  private static List<StoredMail> copies(Expectation one, List<StoredMail> folder) {
    return folder.stream().filter(mail -> mail.number() == one.number).toList();
  }

  private static List<String> ownersMail(List<StoredMail> folder) {
    return folder.stream()
        .filter(StoredMail::isOwners)
        .map(mail -> mail.number() + " " + new TreeSet<>(mail.flags()))
        .sorted()
        .toList();
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
