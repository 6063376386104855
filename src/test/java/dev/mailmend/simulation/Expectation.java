package dev.mailmend.simulation;

import dev.mailmend.store.Flags;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What the destination must hold of one message, with all its twins, in one folder. */
final class Expectation {
  final String folder;
  final int number;

  int inSource;

  /** Of those in the source, how many came during the current run, which need not see them. */
  int justArrived;

  /** Whether one has left the source. A later twin could not be told from it, so none comes. */
  boolean leftSource;

  /** The copies of those that left the source: at least and at most. Only a mirror removes any. */
  int leastRetired;

  int mostRetired;

  /** Of those that left the source, how many did so during the current run. */
  int justLeft;

  /** The most copies that the job does not know to be its own, so that a mirror leaves them. */
  int adopted;

  /** Whether one whose copy the owner had deleted has left, and no mirror has seen that yet. */
  boolean leftWithoutCopy;

  /** Where it was moved from, whose copy must stay until one is here; null after status 0. */
  Expectation cameFrom;

  /** Copies that the owner deleted while the ledger knew them. They must not come back. */
  int deletedByOwner;

  /** The job's copies that a run with status 0 has left, and that the ledger therefore knows. */
  int confirmed;

  final Set<String> confirmedIds = new HashSet<>();

  /** The most twins that a kill or cut has left in doubt since the last status 0. */
  int inDoubt;

  /** Whether a late APPEND may still bring, or has left, a copy too many. */
  boolean late;

  /** Late copies that came after the current run's last write, where it cannot have seen them. */
  int landedUnseen;

  /**
   * The last run in which the job set out to write a copy, and the same as of the last status 0.
   */
  int writtenInRun;

  int confirmedWrite;

  /** The run by whose end the ledger knew all of the copies; 0 if that is yet to come. */
  int knownSinceRun;

  int answeredByOwner;
  boolean everMarkedDeleted;
  boolean everDeletedByOwner;

  /** Whether it is one message, whose one copy the job knows to be its own. */
  boolean flagsFollow = true;

  boolean flagsJustChanged;

  Expectation(String folder, int number) {
    this.folder = folder;
    this.number = number;
  }

  /** A copy that the job has marked deleted as a surplus is no copy. */
  int atLeastThere(List<StoredMail> copies) {
    return (int)
        copies.stream().filter(copy -> everMarkedDeleted || !copy.isMarkedDeleted()).count();
  }

  /** The fewest copies that status 0 allows. */
  int least() {
    return inSource - justArrived + leastRetired - deletedByOwner;
  }

  /** The most copies that status 0 allows, but for the undecidable case. */
  int most() {
    return inSource + mostRetired - deletedByOwner + landedUnseen;
  }

  /**
   * A twin in doubt cannot be told from its twin that the owner deleted, so it may be sent again.
   */
  int undecidable() {
    return Math.min(inDoubt, deletedByOwner);
  }

  void leaveSource(boolean delivered, boolean allConfirmed) {
    inSource--;
    justArrived = Math.min(justArrived, inSource);
    leftSource = true;
    mostRetired++;
    // A twin in doubt that the source no longer asks for is the job's own surplus copy.
    leastRetired += delivered && (allConfirmed || inSource == 0) ? 1 : 0;
  }

  /** Any one of the copies may go from now on, and must be gone after the next status 0. */
  void leaveMirroredSource() {
    inSource--;
    justArrived = Math.min(justArrived, inSource);
    justLeft++;
    leftSource = true;
    flagsFollow = false;
    cameFrom = null;
    confirmed = Math.max(0, confirmed - 1);
    leftWithoutCopy |= deletedByOwner > 0;
    deletedByOwner = Math.min(deletedByOwner, inSource);
    mostRetired++;
  }

  /** The ledger no longer describes the folder, so the job goes by the copies that are there. */
  void forget(List<StoredMail> copies) {
    int there = atLeastThere(copies);
    // A copy that is marked deleted stands for no live twin, so it may be left over as well.
    int marked =
        everMarkedDeleted ? (int) copies.stream().filter(StoredMail::isMarkedDeleted).count() : 0;
    adopted = copies.size();
    cameFrom = null;
    leastRetired = Math.max(0, Math.min(mostRetired, there - inSource));
    mostRetired = Math.min(mostRetired, Math.max(leastRetired, marked));
    deletedByOwner = 0;
    confirmed = 0;
    confirmedIds.clear();
    inDoubt = 0;
    writtenInRun = 0;
    confirmedWrite = 0;
    knownSinceRun = 0;
    late = false;
    landedUnseen = 0;
    answeredByOwner =
        (int) copies.stream().filter(copy -> copy.flags().contains(Flags.ANSWERED)).count();
    flagsFollow &= copies.isEmpty();
  }

  @Override
  public String toString() {
    return folder + " #" + number;
  }
}
