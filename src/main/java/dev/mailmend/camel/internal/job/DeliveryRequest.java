package dev.mailmend.camel.internal.job;

import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.camel.internal.RefusedException;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.BookEntry;
import dev.mailmend.job.Delivery;
import dev.mailmend.job.Destination;
import dev.mailmend.job.Mending;
import dev.mailmend.job.OpenFolders;
import dev.mailmend.job.Outlet;
import dev.mailmend.job.Receipt;
import dev.mailmend.store.Folder;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.camel.Exchange;
import org.jspecify.annotations.Nullable;

/** One message's visit to one destination. It holds the message's entry until it has an answer. */
final class DeliveryRequest implements Receipt {
  private final BookEntry entry;
  private final Outlet outlet;
  private final Mending mending;
  private final @Nullable Folder picked;
  private final Retry retry;
  private final AtomicBoolean answered = new AtomicBoolean();
  private volatile boolean awaited = true;
  private volatile @Nullable IOException failure;

  /**
   * @param picked see {@link MailInFlight#pickedFolder}
   */
  DeliveryRequest(
      BookEntry entry, Outlet outlet, Mending mending, @Nullable Folder picked, Retry retry) {
    this.entry = entry;
    this.outlet = outlet;
    this.mending = mending;
    this.picked = picked;
    this.retry = retry;
  }

  Outlet outlet() {
    return outlet;
  }

  OpenFolders folders() {
    return entry.foldersAt(outlet);
  }

  /**
   * Hands the message over for a route that has nothing more to do with it. The answer goes
   * straight into the books, so the exchange need not wait for a whole group to be written.
   */
  void sendAndForget(Exchange exchange) {
    awaited = false;
    try {
      send();
    } catch (IOException | RuntimeException e) {
      exchange.setException(e);
      answer();
    }
  }

  /** Hands the message over. What is thrown is not this message's fault. */
  void send() throws IOException {
    Delivery delivery = new Delivery(entry.mail(), mending, this);
    Retry.Step step = () -> folders().deliver(picked, delivery);
    try {
      try {
        step.run();
      } catch (StoreException first) {
        if (first.kind() != StoreException.Kind.DEFERRED) {
          throw first;
        }
        retry.resume(first, step);
      }
    } catch (StoreException e) {
      if (e.kind() != StoreException.Kind.DEFERRED) {
        throw e;
      }
      refused(Failures.describe(e));
    } catch (Destination.FolderFailure e) {
      if (picked == null) {
        throw e;
      }
      refused(Failures.describe(e));
    }
  }

  /**
   * Gives the answer to the exchange that has waited for it, and lets go of the entry.
   *
   * @param otherwise the failure if there is no answer
   */
  void conclude(Exchange exchange, Exception otherwise, Runnable goOn) {
    if (answered.compareAndSet(false, true)) {
      exchange.setException(otherwise);
    } else if (failure != null) {
      exchange.setException(failure);
    }
    try {
      goOn.run();
    } finally {
      entry.release();
    }
  }

  @Override
  public void stored(Delivery delivery) {
    entry.stored(delivery.mending());
    answer();
  }

  @Override
  public void alreadyThere() {
    entry.alreadyThere();
    answer();
  }

  @Override
  public void refused(String reason) {
    if (awaited) {
      failure = new RefusedException(reason, outlet);
    } else {
      entry.setAside(reason, outlet);
    }
    answer();
  }

  private void answer() {
    if (answered.compareAndSet(false, true) && !awaited) {
      entry.release();
    }
  }
}
