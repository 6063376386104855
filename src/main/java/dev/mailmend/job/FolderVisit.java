package dev.mailmend.job;

import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Takes what a source shows in one pass over a folder, and hands the chosen messages to the route.
 */
final class FolderVisit implements Source.Visitor, Closeable {
  private final Job job;
  private final Folder folder;
  private final Selection selection;
  private final Job.Route route;
  private final Tally tally;
  private final @Nullable Source store;
  private String validity = "";
  private @Nullable FolderPass pass;
  private boolean jobAtFault;

  FolderVisit(
      Job job,
      Folder folder,
      Selection selection,
      Tally tally,
      Job.Route route,
      @Nullable Source store) {
    this.store = store;
    this.job = job;
    this.folder = folder;
    this.selection = selection;
    this.tally = tally;
    this.route = route;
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
  public boolean wants(Entry entry) throws IOException {
    job.checkStop();
    if (job.skips(folder, entry.id()) || !selection.takes(entry)) {
      tally.skipped(entry.size());
      return false;
    }
    if (entry.size() > selection.maxSize()) {
      tally.skipped(entry.size());
      tally.note(
          Note.Kind.NOTICE,
          entry.id(),
          "left out: its " + entry.size() + " bytes are over --max-size");
      return false;
    }
    FolderPass open = enter();
    boolean wanted = open.wants(entry);
    jobAtFault = false;
    return wanted;
  }

  @Override
  public void accept(Mail mail) throws IOException {
    FolderPass open = enter();
    job.admit(mail.entry());
    if (!open.knows(mail)) {
      carry(mail, open);
    }
    jobAtFault = false;
  }

  private void carry(Mail mail, FolderPass open) throws IOException {
    AtomicBoolean arrived = new AtomicBoolean();
    String reason =
        route.carry(
            mail,
            delivery -> {
              arrived.set(true);
              open.deliver(delivery);
            });
    if (reason != null) {
      tally.note(Note.Kind.SET_ASIDE, mail.entry().id(), open.setAside(mail, reason));
    } else if (!arrived.get()) {
      // A step of the user's route, such as a filter, has dropped it.
      tally.skipped(mail.entry().size());
    }
  }

  @Override
  public void notMail(String name, String reason, @Nullable Mail file) throws IOException {
    job.checkStop();
    boolean copied = file != null && enter().copy(file);
    jobAtFault = false;
    tally.note(Note.Kind.NOT_MAIL, name, copied ? reason + "; copied unchanged" : reason);
  }

  @Override
  public void outsideFolders(String name, String reason) {
    tally.add(new Note(Note.Kind.NOT_MAIL, "", name, reason));
  }

  @Override
  public void unreadable(String id, String reason) {
    if (job.skips(folder, id)) {
      tally.skipped(0);
    } else {
      tally.note(Note.Kind.UNREADABLE, id, reason);
    }
  }

  @Override
  public void notice(String id, String text) {
    tally.note(Note.Kind.NOTICE, id, text);
  }

  void finish() throws IOException {
    enter().finish();
  }

  @Override
  public void close() throws IOException {
    if (pass != null) {
      pass.close();
    }
  }

  /** The destination's side of the pass, opened on first use. */
  private FolderPass enter() throws IOException {
    if (pass == null) {
      jobAtFault = !job.reachedDestination();
      pass = job.open(folder, validity, store);
    }
    jobAtFault = true;
    return pass;
  }
}
