package dev.mailmend.job.summary;

import dev.mailmend.codec.Code;
import dev.mailmend.job.Mending;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink.DestinationName;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Counts what happens in one folder. A folder may be read many times, after a failure or while
 * watching, and each message still counts once.
 */
public final class Tally {
  /** Of each kind; the change record and the set-aside directory have the rest. */
  public static final int NOTES_KEPT = 1000;

  private final String key;
  private final String folder;
  private final Summary summary;
  private final Map<Code, long[]> findings = new EnumMap<>(Code.class);
  private final Map<Note.Kind, Long> noted = new EnumMap<>(Note.Kind.class);
  private final List<Note> notes = new ArrayList<>();
  private long delivered;
  private long deliveredInEarlierPasses;
  private long changed;
  private long reflagged;
  private long moved;
  private long removed;
  private long alreadyThere;
  private long mostAlreadyThere;
  private long leftOut;
  private long bytes;
  private long counted;
  private long unaccounted;
  private boolean unseen;
  private volatile boolean countsAnew;
  private volatile @Nullable String planned;

  Tally(String key, String folder, Summary summary) {
    this.key = key;
    this.folder = folder;
    this.summary = summary;
  }

  String folder() {
    return folder;
  }

  /** Forgets what the next pass will meet again. */
  public synchronized void restart() {
    summary.addFailures(-failures());
    counted = 0;
    unaccounted = 0;
    unseen = false;
    if (countsAnew) {
      delivered = 0;
      changed = 0;
      findings.clear();
      summary.forget(key);
    }
    deliveredInEarlierPasses = delivered;
    alreadyThere = 0;
    leftOut = 0;
    bytes = 0;
    noted.keySet().removeIf(kind -> !kind.outlastsPass());
    notes.removeIf(note -> !note.kind().outlastsPass());
  }

  /** Says that nothing remembers what this pass delivers, so that the next will count it again. */
  public void countAnewInNextPass() {
    countsAnew = true;
  }

  /** Counts a message that has reached the end of its way, and shows its findings to observers. */
  public void delivered(Mail original, Mending mending) throws IOException {
    synchronized (this) {
      delivered++;
      changed += mending.changed() ? 1 : 0;
      bytes += original.entry().size();
      if (mending.hasFindings()) {
        mending.forEachFinding(
            finding ->
                findings
                    .computeIfAbsent(finding.code(), code -> new long[2])[
                    finding.mended() ? 0 : 1]++);
      }
    }
    summary.show(original, mending);
  }

  public synchronized void alreadyThere(Entry entry) {
    mostAlreadyThere = Math.max(mostAlreadyThere, ++alreadyThere);
    bytes += entry.size();
  }

  public synchronized void leftOut(long size) {
    leftOut++;
    bytes += size;
  }

  /** Counts a message that is left out and cannot be read, so that it may be any message. */
  public synchronized void leftOutUnseen() {
    leftOut++;
    unseen = true;
  }

  /** Whether the last pass has met all that the source's folder holds. */
  public synchronized boolean isWhole() {
    return !unseen
        && unaccounted == 0
        && count(Note.Kind.UNREADABLE) + count(Note.Kind.FOLDER_FAILED) == 0;
  }

  /** How many of the folder's messages the last pass has found or put at the destination. */
  public synchronized long expectedAtDestination() {
    return counted - leftOut - failed();
  }

  /** Counts old copies that went because their messages are now in another folder. */
  public synchronized void moved(long messages) {
    moved += messages;
  }

  /** Counts copies that went because their messages have left the source. */
  public synchronized void removed(long messages) {
    removed += messages;
  }

  /** The messages that have come to one of the ends that the books know. */
  public synchronized long accounted() {
    return delivered + alreadyThere + leftOut + failed();
  }

  /**
   * Sets the store's own count against what became of its messages, and names a difference.
   *
   * @param before what {@link #accounted} was when the pass began
   */
  public void balance(long count, long before) {
    long accounted = accounted() - before;
    synchronized (this) {
      counted += count;
      unaccounted += Math.abs(count - accounted);
    }
    if (count != accounted) {
      note(
          Note.Kind.UNACCOUNTED,
          "",
          "the source counts %d message(s), but %d are accounted for; keep the source, and run again"
              .formatted(count, accounted));
    }
  }

  public synchronized void reflagged(int messages) {
    reflagged += messages;
  }

  /** Notes where a dry run would put the folder; null stands for a store without folders. */
  public void wouldGoTo(@Nullable DestinationName name) {
    planned = name == null ? null : name.text();
    noteIfUnexpected(name);
  }

  /** Names a destination that the user would not expect, once however often it is opened. */
  public void noteIfUnexpected(@Nullable DestinationName name) {
    if (name != null && name.reason() != null) {
      noteOnce(Note.Kind.NOTICE, "goes to " + name.text() + ", " + name.reason());
    }
  }

  /** Adds a note on the folder as a whole, unless it has that note already. */
  public void noteOnce(Note.Kind kind, String text) {
    Note note = new Note(kind, folder, "", text);
    if (!notes().contains(note)) {
      add(note);
    }
  }

  @Nullable String planned() {
    return planned;
  }

  public void note(Note.Kind kind, String id, String text) {
    add(new Note(kind, folder, id, text));
  }

  public void add(Note note) {
    synchronized (this) {
      long failuresBefore = failures();
      if (noted.merge(note.kind(), 1L, Long::sum) <= NOTES_KEPT) {
        notes.add(note);
      }
      summary.addFailures(failures() - failuresBefore);
    }
    summary.show(note);
  }

  /** Grows whenever a pass gets further than those before it. */
  public synchronized long progress() {
    return delivered + mostAlreadyThere;
  }

  synchronized long bytes() {
    return bytes;
  }

  synchronized long count(Note.Kind kind) {
    return noted.getOrDefault(kind, 0L);
  }

  synchronized List<Note> notes() {
    return List.copyOf(notes);
  }

  synchronized Counts counts() {
    SortedMap<String, Counts.Found> byCode = new TreeMap<>();
    findings.forEach((code, found) -> byCode.put(code.id(), new Counts.Found(found[0], found[1])));
    return new Counts(
        delivered,
        changed,
        Math.max(0, alreadyThere - deliveredInEarlierPasses),
        leftOut,
        failed(),
        count(Note.Kind.UNREADABLE),
        counted,
        unaccounted,
        reflagged,
        moved,
        removed,
        count(Note.Kind.NOT_MAIL),
        byCode);
  }

  private long failed() {
    return count(Note.Kind.SET_ASIDE) + count(Note.Kind.UNREADABLE);
  }

  private long failures() {
    return failed()
        + count(Note.Kind.ALTERED)
        + count(Note.Kind.UNACCOUNTED)
        + count(Note.Kind.NOT_REMOVED);
  }
}
