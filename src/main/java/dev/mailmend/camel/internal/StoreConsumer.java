package dev.mailmend.camel.internal;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.FolderPass;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Route;
import org.apache.camel.support.DefaultConsumer;
import org.jspecify.annotations.Nullable;

/** Runs a job when its route starts, and sends each message down the route as one exchange. */
public final class StoreConsumer extends DefaultConsumer {
  private final Planner planner;
  private volatile CompletableFuture<JobResult> result = new CompletableFuture<>();
  private @Nullable Job job;

  /**
   * A job, and the endpoint at which the route hands its messages back to it.
   *
   * @param destination null if a message is done when its exchange is
   * @param stored whether the mail is kept there, not sent on
   */
  record Plan(Job job, @Nullable Endpoint destination, boolean stored) {}

  @FunctionalInterface
  interface Planner {
    Plan plan(Route route) throws IOException;
  }

  StoreConsumer(Endpoint endpoint, Processor processor, Planner planner) {
    super(endpoint, processor);
    this.planner = planner;
  }

  /** Completes when the job has ended, and all its files and connections are closed. */
  public CompletableFuture<JobResult> result() {
    return result;
  }

  @Override
  protected void doStart() throws Exception {
    super.doStart();
    Plan plan = planner.plan(getRoute());
    CamelContext context = getEndpoint().getCamelContext();
    Retry retry = new Retry(context, plan.job());
    JobRunner runner =
        new JobRunner(context, plan.job(), retry, (mail, pass) -> carry(plan, retry, mail, pass));
    job = plan.job();
    if (result.isDone()) {
      result = new CompletableFuture<>();
    }
    result.completeAsync(
        () -> logged(runner.run()), task -> new Thread(task, "mailmend-job").start());
  }

  @Override
  protected void doStop() throws Exception {
    if (job != null) {
      job.stop();
      result.join();
    }
    super.doStop();
  }

  /** An application that does not wait for the result still hears of a failure. */
  private JobResult logged(JobResult ended) {
    StoreException failure = ended.failure();
    if (failure != null) {
      handleException(Printable.of(String.valueOf(failure.getMessage())), failure);
    } else if (ended.summary().failures() > 0) {
      handleException(
          new IOException(
              ended.summary().failures()
                  + " message(s) were not delivered; the first: "
                  + ended.summary().notes().get(0).line()));
    }
    return ended;
  }

  /**
   * Null, or why the message must be set aside. A failure that would hit every message is thrown.
   */
  private @Nullable String carry(Plan plan, Retry retry, Mail mail, FolderPass pass)
      throws IOException {
    try {
      try {
        send(plan, mail, pass);
      } catch (StoreException first) {
        if (first.kind() != StoreException.Kind.DEFERRED) {
          throw first;
        }
        retry.resume(first, () -> send(plan, mail, pass));
      }
      return null;
    } catch (DirectDelivery.Refusal e) {
      return Failures.describe(e);
    } catch (StoreException e) {
      if (e.kind() != StoreException.Kind.DEFERRED) {
        throw e;
      }
      return Failures.describe(e);
    }
  }

  private void send(Plan plan, Mail mail, FolderPass pass) throws IOException {
    Endpoint destination = plan.destination();
    Exchange exchange = createExchange(false);
    try {
      MailInFlight.begin(
          exchange,
          mail,
          destination == null
              ? null
              : new MailInFlight.Handover(destination, plan.stored(), pass::deliver));
      exchange.setProperty(MailProcessors.FOLDER, mail.folder().name());
      exchange.setProperty(MailProcessors.ID, mail.entry().id());
      Exception failure = process(exchange);
      if (failure instanceof IOException known) {
        throw known;
      } else if (failure != null) {
        throw getEndpoint().getCamelContext().isStopping()
            ? new Job.Stopped()
            : new DirectDelivery.Refusal(
                "the route failed: "
                    + Failures.describe(failure.getCause() != null ? failure.getCause() : failure));
      } else if (destination == null) {
        pass.deliver(MailInFlight.last(exchange).delivery());
      }
    } finally {
      releaseExchange(exchange, false);
    }
  }

  private @Nullable Exception process(Exchange exchange) {
    try {
      getProcessor().process(exchange);
      return exchange.getException();
    } catch (Exception e) {
      return e;
    }
  }
}
