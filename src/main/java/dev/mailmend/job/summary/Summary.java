package dev.mailmend.job.summary;

import dev.mailmend.job.Mending;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source.UnreadFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** What a job has done so far. Any thread may ask while it runs. */
public final class Summary {
  private final Map<String, Tally> tallies = new ConcurrentSkipListMap<>();
  private final Tally whole = new Tally("", "", this);
  private final AtomicLong failures = new AtomicLong();
  private final List<Observer> observers = new CopyOnWriteArrayList<>();

  /** Sees things as they are counted, from several threads at once. */
  public interface Observer {
    /** Any delivered message. Its content is readable only during the call. */
    default void delivered(Mail original) throws IOException {}

    /** A delivered message that has findings. Its content is readable only during the call. */
    default void found(Mail original, Mending mending) throws IOException {}

    /** What was delivered from the folder with this key no longer counts, and will come again. */
    default void forget(String folderKey) {}

    /** Comes again if the folder is read again. */
    default void noted(Note note) {}
  }

  public void observe(Observer observer) {
    observers.add(observer);
  }

  /** Whether anything looks at delivered mail. */
  public boolean isObserved() {
    return !observers.isEmpty();
  }

  /** Adds a note on the job as a whole. */
  public void notice(String text) {
    whole.note(Note.Kind.NOTICE, "", text);
  }

  /** Names a file outside the folders. The books count one that holds mail as one message. */
  public void unread(UnreadFile file) {
    long before = whole.accounted();
    whole.note(
        file.holdsMail() ? Note.Kind.UNREADABLE : Note.Kind.NOT_MAIL, file.name(), file.reason());
    whole.balance(file.holdsMail() ? 1 : 0, before);
  }

  public Counts total() {
    return all().stream().map(Tally::counts).reduce(Counts.NONE, Counts::plus);
  }

  public SortedMap<String, Counts> byFolder() {
    SortedMap<String, Counts> counts = new TreeMap<>();
    tallies.forEach((key, tally) -> counts.merge(tally.folder(), tally.counts(), Counts::plus));
    return counts;
  }

  /** Where a dry run would put each folder of {@link #byFolder}. Other jobs have no plan. */
  public SortedMap<String, String> folderPlan() {
    SortedMap<String, String> plan = new TreeMap<>();
    for (Tally tally : tallies.values()) {
      String planned = tally.planned();
      if (planned != null) {
        plan.merge(
            tally.folder(), planned, (one, other) -> one.equals(other) ? one : one + ", " + other);
      }
    }
    return plan;
  }

  /**
   * The notes that were kept, the gravest kinds first; {@link #count} tells how many there were.
   */
  public List<Note> notes() {
    return all().stream()
        .flatMap(tally -> tally.notes().stream())
        .sorted(Comparator.comparing(Note::kind))
        .toList();
  }

  public long count(Note.Kind kind) {
    return all().stream().mapToLong(tally -> tally.count(kind)).sum();
  }

  /** How many messages are set aside or unreadable, and how many gaps the books have. */
  public long failures() {
    return failures.get();
  }

  void addFailures(long more) {
    failures.addAndGet(more);
  }

  /** How many of the source's bytes are dealt with. */
  public long bytes() {
    return all().stream().mapToLong(Tally::bytes).sum();
  }

  /**
   * Returns the tally of a folder.
   *
   * @param key tells apart what shares a name, such as the top and a child called INBOX
   */
  public Tally tally(String key, String folder) {
    return tallies.computeIfAbsent(key, unused -> new Tally(key, folder, this));
  }

  void show(Mail original, Mending mending) throws IOException {
    for (Observer observer : observers) {
      observer.delivered(original);
      if (mending.hasFindings()) {
        observer.found(original, mending);
      }
    }
  }

  void forget(String folderKey) {
    observers.forEach(observer -> observer.forget(folderKey));
  }

  void show(Note note) {
    observers.forEach(observer -> observer.noted(note));
  }

  private List<Tally> all() {
    List<Tally> all = new ArrayList<>(tallies.values());
    all.add(whole);
    return all;
  }
}
