package dev.mailmend.job;

import dev.mailmend.io.Failures;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Tally;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One message in the job's books. Whoever has the message, or a copy of it, holds the entry open.
 * When the last lets go, the weightiest thing that has happened to it is counted, once. Any thread
 * may call.
 */
public final class BookEntry {
  /** In the order of their weight. */
  private enum End {
    UNKNOWN,
    LEFT_OUT,
    PASSED_ON,
    ALREADY_THERE,
    STORED,
    SET_ASIDE,
    LOST,
    BROKEN_OFF
  }

  private final FolderVisit visit;
  private final Mail mail;
  private final Mending unmended;
  private int holds = 1;
  private End end = End.UNKNOWN;
  private String reason = "";
  private String remark = "";
  private @Nullable Mending mending;
  private @Nullable Outlet keeper;
  private Runnable onClose = () -> {};

  /** The entry starts with one hold, which is the route's. */
  BookEntry(FolderVisit visit, Mail mail, Mending unmended) {
    this.unmended = unmended;
    this.visit = visit;
    this.mail = mail;
  }

  /** The message as the source gave it. */
  public Mail mail() {
    return mail;
  }

  /** The message before its first step, with the ids that are known by then. */
  public Mending unmended() {
    return unmended;
  }

  /** The destination's side of the pass that this message belongs to. */
  public OpenFolders foldersAt(Outlet outlet) {
    return visit.foldersAt(outlet);
  }

  /** See {@link Destination#prepare}. It is for a message whose route ends at that destination. */
  public void prepare(Outlet outlet, Mending ready) throws IOException {
    outlet.destination().prepare(ready, !visit.readsDeliveredMail());
  }

  public synchronized void onClose(Runnable action) {
    onClose = action;
  }

  /** Returns false if the entry is closed already. */
  public synchronized boolean hold() {
    holds += holds > 0 ? 1 : 0;
    return holds > 0;
  }

  public void release() {
    synchronized (this) {
      if (holds == 0 || --holds > 0) {
        return;
      }
    }
    close();
  }

  public void stored(Mending stored) {
    reach(End.STORED, "", stored, null);
  }

  public void alreadyThere() {
    reach(End.ALREADY_THERE, "", null, null);
  }

  /** The message has reached an end of the route that is no store. */
  public void passedOn(Mending passed) {
    reach(End.PASSED_ON, "", passed, null);
  }

  /** Gives the summary something to say of the message, unless it has failed. */
  public synchronized void remark(String text) {
    remark = holds > 0 ? text : remark;
  }

  public void leftOut() {
    reach(End.LEFT_OUT, "", null, null);
  }

  /**
   * Notes that the message is to be set aside.
   *
   * @param outlet the destination that keeps the message
   */
  public void setAside(String why, Outlet outlet) {
    reach(End.SET_ASIDE, why, null, outlet);
  }

  /** Ends the pass, for a failure that other messages would meet as well. */
  public void breakOff(IOException failure) {
    visit.breakOff(failure);
    reach(End.BROKEN_OFF, "", null, null);
  }

  /** Whether the pass has ended through a failure, after which nothing more may be delivered. */
  public boolean passBrokenOff() {
    return visit.isBrokenOff();
  }

  /** Closes the entry in spite of its holds, since the message will not be heard of again. */
  public void lose(String why) {
    synchronized (this) {
      if (holds == 0) {
        return;
      }
      // A failure that was seen already is the better explanation.
      reach(end == End.SET_ASIDE ? End.UNKNOWN : End.LOST, why, null, null);
      holds = 0;
    }
    close();
  }

  /** Whether the books have the message as arrived nowhere, so that a rerun sends it again. */
  public synchronized boolean failed() {
    return end.compareTo(End.SET_ASIDE) >= 0;
  }

  private synchronized void reach(
      End next, String why, @Nullable Mending result, @Nullable Outlet outlet) {
    if (holds > 0 && next.compareTo(end) > 0) {
      end = next;
      reason = why;
      mending = result;
      keeper = outlet;
    }
  }

  /** No field changes any more once the holds are gone. */
  private void close() {
    try {
      count(visit.tally());
    } catch (IOException | RuntimeException e) {
      visit.breakOff(Failures.classify(e));
    } finally {
      onClose.run();
    }
  }

  private void count(Tally tally) throws IOException {
    Entry entry = mail.entry();
    switch (end) {
      case LEFT_OUT -> tally.leftOut(entry.size());
      case ALREADY_THERE -> tally.alreadyThere(entry);
      case PASSED_ON, STORED -> tally.delivered(mail, Objects.requireNonNull(mending));
      case SET_ASIDE ->
          tally.note(
              Note.Kind.SET_ASIDE,
              entry.id(),
              visit.setAside(Objects.requireNonNull(keeper), mail, reason));
      case LOST -> tally.note(Note.Kind.UNACCOUNTED, entry.id(), reason);
      case UNKNOWN, BROKEN_OFF -> {}
    }
    if (end != End.UNKNOWN && !failed()) {
      visit.ended(entry);
      if (!remark.isEmpty()) {
        tally.note(Note.Kind.NOTICE, entry.id(), remark);
      }
    }
  }
}
