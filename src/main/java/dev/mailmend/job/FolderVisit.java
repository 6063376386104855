package dev.mailmend.job;

import dev.mailmend.io.Closeables;
import dev.mailmend.job.state.manifest.FolderManifest;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Takes what a source shows in one pass over a folder, and opens an entry for each chosen message.
 */
final class FolderVisit implements Source.Visitor, Closeable {
  private final Job job;
  private final Folder folder;
  private final Selection selection;
  private final Job.Route route;
  private final Tally tally;
  private final FolderManifest manifest;
  private final int earlierFailures;
  private final @Nullable Source store;
  private final OpenFolders asked;
  private final Map<Outlet, OpenFolders> others = new ConcurrentHashMap<>();
  private final AtomicReference<@Nullable IOException> brokenOff = new AtomicReference<>();
  private volatile String validity = "";
  private boolean jobAtFault;

  /**
   * @param store see {@link Destination.FolderPair#store}
   */
  FolderVisit(
      Job job,
      Folder folder,
      Selection selection,
      Job.Route route,
      int earlierFailures,
      @Nullable Source store)
      throws IOException {
    this.job = job;
    this.folder = folder;
    this.selection = selection;
    this.route = route;
    this.tally = job.tally(folder);
    this.manifest = job.manifestOf(folder);
    this.earlierFailures = earlierFailures;
    this.store = store;
    this.asked = new OpenFolders(this, job.askedOutlet(), true);
  }

  /** True during calls whose failure, such as a full disk, other folders would meet as well. */
  boolean jobAtFault() {
    return jobAtFault;
  }

  @Override
  public void begin(String sourceValidity) {
    validity = sourceValidity;
  }

  @Override
  public Source.@Nullable Memory memory() throws IOException {
    return job.askedOutlet().destination().memoryOf(folder);
  }

  /** Readies a destination, which has to know whether the route adds a folder to the job's. */
  void begin(Outlet outlet, @Nullable Folder picked) throws IOException {
    job.begin(outlet, picked);
  }

  @Override
  public boolean wants(Entry entry) throws IOException {
    job.checkStop();
    if (job.skips(folder, entry.id()) || !selection.takes(entry)) {
      leaveOut(entry);
      return false;
    }
    if (entry.size() > selection.maxSize()) {
      leaveOut(entry);
      tally.note(
          Note.Kind.NOTICE,
          entry.id(),
          "left out: its " + entry.size() + " bytes are over --max-size");
      return false;
    }
    boolean wanted = ask(pass -> pass.wants(selection.reflagged(entry)));
    if (!wanted) {
      manifest.alreadyThere(entry, "");
      if (manifest.awaits(entry)) {
        return true;
      }
      tally.alreadyThere(entry);
    }
    return wanted;
  }

  @Override
  public void accept(Mail fetched) throws IOException {
    Mail mail = selection.reflagged(fetched);
    jobAtFault = true;
    job.admit(mail.entry());
    Mending unmended = Mending.none(mail.content());
    if (manifest.awaits(mail.entry()) || ask(pass -> pass.knows(mail, unmended.identity()))) {
      manifest.describe(mail);
      tally.alreadyThere(mail.entry());
      return;
    }
    // Reading the message is the source's affair, and all that follows is the job's.
    Mail lasting = route.keep(mail);
    jobAtFault = true;
    route.carry(
        new BookEntry(
            this, lasting, lasting.equals(mail) ? unmended : Mending.none(lasting.content())));
    requireUnbroken();
    jobAtFault = false;
  }

  @Override
  public Source.FirstRelease firstRelease() throws IOException {
    return ask(FolderPass::firstRelease);
  }

  @Override
  public boolean deliveredByFirstRelease(Entry former) throws IOException {
    return ask(pass -> pass.deliveredByFirstRelease(former));
  }

  @Override
  public void alreadyThere(Entry entry, String notice) throws IOException {
    manifest.alreadyThere(entry, "");
    tally.alreadyThere(entry);
    notice(entry.id(), notice);
  }

  @Override
  public void notMail(String name, String reason, @Nullable Mail file) throws IOException {
    job.checkStop();
    spare(new Entry(name, name, 0, Flags.NONE, null));
    boolean copied = file != null && ask(pass -> pass.copy(file));
    tally.note(Note.Kind.NOT_MAIL, name, copied ? reason + "; copied unchanged" : reason);
  }

  @Override
  public void unreadable(String id, String reason) throws IOException {
    manifest.unreadable(id);
    if (job.skips(folder, id)) {
      tally.leftOutUnseen();
    } else {
      tally.note(Note.Kind.UNREADABLE, id, reason);
    }
  }

  @Override
  public void notice(String id, String text) {
    tally.note(Note.Kind.NOTICE, id, text);
  }

  /** Returns once every entry is closed, and all that arrived is durable. */
  void finish() throws IOException {
    jobAtFault = true;
    route.drain();
    requireUnbroken();
    asked.finish();
    for (OpenFolders folders : others.values()) {
      folders.finish();
    }
    requireUnbroken();
    manifest.finish();
  }

  /** Messages that are on their way when the source breaks off still arrive. */
  @Override
  public void close() throws IOException {
    try (asked) {
      route.drain();
    } finally {
      Closeables.closeAll(others.values());
    }
  }

  /** Whether a manifest or a report reads mail once it is delivered. */
  boolean readsDeliveredMail() {
    return !manifest.equals(FolderManifest.NONE) || job.summary().isObserved();
  }

  Tally tally() {
    return tally;
  }

  Folder target() {
    return selection.target(folder);
  }

  OpenFolders foldersAt(Outlet outlet) {
    return outlet.equals(job.askedOutlet())
        ? asked
        : others.computeIfAbsent(outlet, unused -> new OpenFolders(this, outlet, false));
  }

  Destination.FolderPair pair(Folder target, int failures, boolean resumed) {
    return new Destination.FolderPair(
        folder,
        target,
        validity,
        earlierFailures + failures,
        resumed,
        tally,
        manifest,
        route.threads(),
        store);
  }

  String setAside(Outlet keeper, Mail mail, String reason) throws IOException {
    begin(keeper, null);
    manifest.setAside(mail);
    return keeper.destination().setAside(mail, reason);
  }

  void ended(Entry entry) {
    asked.ended(entry);
  }

  void breakOff(IOException failure) {
    brokenOff.compareAndSet(null, failure);
  }

  boolean isBrokenOff() {
    return brokenOff.get() != null;
  }

  private void leaveOut(Entry entry) throws IOException {
    manifest.leftOut(entry);
    tally.leftOut(entry.size());
    spare(entry);
  }

  private void spare(Entry entry) throws IOException {
    if (job.mirrors()) {
      ask(
          pass -> {
            pass.spare(entry);
            return true;
          });
    }
  }

  private void requireUnbroken() throws IOException {
    IOException failure = brokenOff.get();
    if (failure != null) {
      throw failure;
    }
  }

  private <T> T ask(OpenFolders.Call<T> question) throws IOException {
    jobAtFault = true;
    try {
      T answer = asked.call(null, question);
      jobAtFault = false;
      return answer;
    } catch (IOException e) {
      breakOff(e);
      throw e;
    }
  }
}
