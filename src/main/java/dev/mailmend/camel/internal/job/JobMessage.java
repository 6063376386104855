package dev.mailmend.camel.internal.job;

import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.camel.internal.RefusedException;
import dev.mailmend.camel.internal.tracking.OpenMessages;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.camel.internal.tracking.StepObserver;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.BookEntry;
import dev.mailmend.job.Job;
import dev.mailmend.job.Outlet;
import java.io.IOException;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.component.direct.DirectConsumerNotAvailableException;
import org.jspecify.annotations.Nullable;

/** A job's message on its way along the route. */
public final class JobMessage implements MailInFlight.Owner {
  private final RunningJob job;
  private final BookEntry entry;
  private final boolean early;
  private @Nullable DeliveryRequest waiting;

  /**
   * @param early whether the message may reach the route's end before those ahead of it
   */
  JobMessage(RunningJob job, BookEntry entry, boolean early) {
    this.job = job;
    this.entry = entry;
    this.early = early;
  }

  /** The exchange's message, if it belongs to a job that follows its messages. */
  public static @Nullable JobMessage trackedOn(Exchange exchange) {
    MailInFlight mail = MailInFlight.last(exchange);
    return mail != null
            && mail.owner() instanceof JobMessage message
            && !message.shape().isStraight()
        ? message
        : null;
  }

  public BookEntry entry() {
    return entry;
  }

  public RouteShape shape() {
    return job.shape();
  }

  public OpenMessages open() {
    return job.open();
  }

  @Override
  public boolean wantsProperties() {
    return shape().hasUserSteps();
  }

  @Override
  public boolean endsInStores() {
    return shape().endsInStores();
  }

  @Override
  public boolean deliver(
      MailInFlight mail, Endpoint destination, Exchange exchange, AsyncCallback done) {
    if (!entry.hold()) {
      if (!entry.failed()) {
        return false;
      }
      exchange.setException(
          new RefusedException("its job has given the message up, and a rerun will send it", null));
      done.done(true);
      return true;
    }
    DeliveryRequest request;
    try {
      request =
          new DeliveryRequest(
              entry,
              job.outletOf(destination),
              mail.mending(),
              mail.pickedFolder(exchange),
              job.retry());
      if (early) {
        entry.prepare(request.outlet(), mail.mending());
      }
    } catch (IOException | RuntimeException e) {
      entry.release();
      exchange.setException(e);
      done.done(true);
      return true;
    }
    if (early) {
      waiting = request;
      done.done(true);
    } else if (shape().isStraight()) {
      request.sendAndForget(exchange);
      done.done(true);
    } else {
      job.queueOf(request.outlet()).add(request, exchange, done);
    }
    return true;
  }

  /** Hands an early message to its destination, now that its turn has come. */
  void takeTurn(Exchange exchange) {
    if (waiting != null && entry.passBrokenOff()) {
      entry.release();
    } else if (waiting != null) {
      waiting.sendAndForget(exchange);
    }
  }

  /**
   * Enters how an exchange has ended that no other exchange waits for, so that nothing can handle
   * its failure any more.
   */
  public void exchangeEnded(Exchange exchange) {
    Exception failure = exchange.getException();
    if (failure != null) {
      failed(failure, exchange);
    } else if (!shape().isStraight()) {
      Exception handled = exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Exception.class);
      entry.leftOut();
      if (handled != null) {
        entry.remark("the route's error handler took it after: " + Failures.describe(handled));
      }
      if (handled == null && shape().hasNoStore() && !StepObserver.endedEarly(exchange)) {
        passedOn(exchange);
      }
    }
  }

  /** Enters that the message has left for something that is no mailmend store. */
  public void passedOn(Exchange exchange) {
    MailInFlight mail = MailInFlight.last(exchange);
    entry.passedOn(mail != null && equals(mail.owner()) ? mail.mending() : entry.unmended());
  }

  /**
   * An {@link IOException} is a fault of the machine or a server, and any other is the message's.
   */
  private void failed(Exception failure, Exchange exchange) {
    Throwable cause = failure;
    while (!(cause instanceof RefusedException || cause instanceof StoreException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    try {
      if (cause instanceof RefusedException refused) {
        Outlet outlet = refused.outlet();
        entry.setAside(Failures.describe(refused), outlet == null ? job.keeper() : outlet);
      } else if (cause instanceof StoreException known) {
        entry.breakOff(known);
      } else if (failure instanceof IOException known) {
        entry.breakOff(known);
      } else if (exchange.getContext().isStopping()) {
        entry.breakOff(new Job.Stopped());
      } else if (cause instanceof DirectConsumerNotAvailableException) {
        // Each further message would wait half a minute for the same missing route.
        String uri =
            exchange.getProperty(Exchange.FAILURE_ENDPOINT, "a direct: name", String.class);
        entry.breakOff(
            StoreException.usage("no running route reads " + uri + "; is its name mistyped?"));
      } else {
        entry.setAside(
            "the route failed: "
                + Failures.describe(failure.getCause() != null ? failure.getCause() : failure),
            job.keeper());
      }
    } catch (IOException noKeeper) {
      entry.breakOff(noKeeper);
    }
  }
}
