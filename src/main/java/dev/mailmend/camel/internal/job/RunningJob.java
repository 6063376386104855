package dev.mailmend.camel.internal.job;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.camel.internal.ContextState;
import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.camel.internal.tracking.OpenMessages;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.job.BookEntry;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.Outlet;
import dev.mailmend.store.Mail;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.support.DefaultConsumer;

/** A job at work in a Camel context. It sends each message down the route as one exchange. */
public final class RunningJob implements Job.Route {
  private final Job job;
  private final RouteShape shape;
  private final Destinations destinations;
  private final DefaultConsumer consumer;
  private final CamelContext context;
  private final Retry retry;
  private final ExecutorService threads;
  private final OpenMessages open;
  private final Map<Endpoint, Outlet> outlets = new ConcurrentHashMap<>();
  private final Map<Outlet, DeliveryQueue> queues = new ConcurrentHashMap<>();

  /** Lets a destination's endpoint join the job, with a ledger of its own. */
  @FunctionalInterface
  public interface Destinations {
    Outlet join(Endpoint destination) throws IOException;
  }

  public RunningJob(
      Job job, RouteShape shape, Destinations destinations, DefaultConsumer consumer) {
    this.job = job;
    this.shape = shape;
    this.destinations = destinations;
    this.consumer = consumer;
    this.context = consumer.getEndpoint().getCamelContext();
    this.retry = new Retry(context, job);
    this.threads = context.getExecutorServiceManager().newCachedThreadPool(consumer, "mailmend");
    this.open = new OpenMessages(context, job::stopping);
  }

  public Job job() {
    return job;
  }

  /** Runs the job to its end, and closes it. */
  public JobResult run() {
    try {
      if (!shape.isStraight()) {
        ContextState.of(context).startTracking();
      }
      // A route may send the mail of several folders to one, which only one pass at a time may
      // write.
      return new JobRunner(
              context, job, retry, this, shape.isStraight() ? job.pacing().connections() : 1)
          .run();
    } finally {
      context.getExecutorServiceManager().shutdown(threads);
    }
  }

  @Override
  public Mail keep(Mail mail) throws IOException {
    if (!shape.isStraight()) {
      open.awaitRoom();
    }
    return spools() && mail.content().inMemory() == null
        ? mail.with(TemporaryFile.copyOf(mail.content()))
        : mail;
  }

  @Override
  public void carry(BookEntry entry) {
    Mail mail = entry.mail();
    JobMessage message = new JobMessage(this, entry, false);
    Exchange exchange = consumer.createExchange(false);
    MailInFlight.begin(exchange, mail, entry.unmended(), message);
    if (shape.hasUserSteps()) {
      describe(mail, exchange);
    }
    if (shape.isStraight()) {
      if (spools()) {
        entry.onClose(() -> OpenMessages.discardSpool(entry));
      }
      process(exchange);
      end(message, exchange);
      return;
    }
    open.add(message, !shape.isPolled());
    open.started();
    consumer
        .getAsyncProcessor()
        .process(
            exchange,
            atOnce -> {
              end(message, exchange);
              open.ended();
            });
  }

  @Override
  public void drain() throws IOException {
    open.awaitAll();
  }

  @Override
  public ExecutorService threads() {
    return threads;
  }

  /** Steps of the user's own may count on seeing one message at a time, and in order. */
  @Override
  public Job.Route gathering() {
    return shape.hasUserSteps() ? this : new ParallelRoute(this);
  }

  /**
   * Takes a message along a straight route on any thread, up to the destination's door.
   *
   * @return what hands it over
   */
  Runnable carryEarly(BookEntry entry) {
    JobMessage message = new JobMessage(this, entry, true);
    Exchange exchange = consumer.createExchange(false);
    MailInFlight.begin(exchange, entry.mail(), entry.unmended(), message);
    process(exchange);
    return () -> {
      message.takeTurn(exchange);
      end(message, exchange);
    };
  }

  RouteShape shape() {
    return shape;
  }

  OpenMessages open() {
    return open;
  }

  Retry retry() {
    return retry;
  }

  Outlet outletOf(Endpoint destination) throws IOException {
    Outlet outlet = outlets.get(destination);
    if (outlet == null) {
      outlet = destinations.join(destination);
      outlets.put(destination, outlet);
    }
    return outlet;
  }

  DeliveryQueue queueOf(Outlet outlet) {
    return queues.computeIfAbsent(outlet, unused -> new DeliveryQueue(threads));
  }

  /** The destination that keeps a message which has failed before any destination saw it. */
  Outlet keeper() throws IOException {
    return shape.stores().isEmpty()
        ? outlets.values().stream().findAny().orElse(job.askedOutlet())
        : outletOf(shape.stores().get(0));
  }

  /**
   * Whether a large message is copied to a temporary file first. It may outlive the source's call;
   * or it is read again for the books after it was sent, when a source that has changed would leave
   * it without a row, to be sent twice.
   */
  private boolean spools() {
    return !shape.isStraight() || job.askedOutlet().destination().deliversForGood();
  }

  private static void describe(Mail mail, Exchange exchange) {
    exchange.setProperty(MailProcessors.FOLDER, mail.folder().name());
    exchange.setProperty(MailProcessors.ID, mail.entry().id());
    // The simple language formats a Date, but no Instant.
    Instant arrival = mail.entry().arrival();
    exchange.setProperty(MailProcessors.ARRIVAL, arrival == null ? null : Date.from(arrival));
    exchange.setProperty(MailProcessors.CHANGED, false);
  }

  private void process(Exchange exchange) {
    try {
      consumer.getProcessor().process(exchange);
    } catch (Exception e) {
      exchange.setException(e);
    }
  }

  private void end(JobMessage message, Exchange exchange) {
    message.exchangeEnded(exchange);
    message.entry().release();
    consumer.releaseExchange(exchange, false);
  }
}
