package dev.mailmend.camel.internal.job;

import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.LoggingLevel;
import org.apache.camel.processor.errorhandler.DefaultErrorHandler;
import org.apache.camel.processor.errorhandler.RedeliveryPolicy;
import org.apache.camel.spi.CamelLogger;
import org.apache.camel.support.DefaultExchange;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a step of a job under Camel's error handler, which redelivers it with back-off. */
final class Retry {
  private static final Logger LOG = LoggerFactory.getLogger(Retry.class);
  private static final long FIRST_DELAY_MILLIS = 250;
  private static final long LONGEST_DELAY_MILLIS = 60_000;

  /** A server that has never answered is more likely mistyped than busy. */
  private static final int RETRIES_AT_FIRST_CONTACT = 2;

  /** A job does not sit out a longer pause that a server asks for; it ends, to be run again. */
  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

  private final CamelContext context;
  private final Job job;
  private final DefaultErrorHandler handler;

  /** Something that is safe to do again. */
  @FunctionalInterface
  interface Step {
    void run() throws IOException;
  }

  private static final class Attempts {
    final StoreException.Kind retried;
    final Step step;
    final BooleanSupplier advanced;
    int failures;
    boolean startAfresh;

    Attempts(StoreException.Kind retried, Step step, BooleanSupplier advanced) {
      this.retried = retried;
      this.step = step;
      this.advanced = advanced;
    }
  }

  Retry(CamelContext context, Job job) {
    this.context = context;
    this.job = job;
    RedeliveryPolicy policy =
        new RedeliveryPolicy()
            .redeliveryDelay(FIRST_DELAY_MILLIS)
            .useExponentialBackOff()
            .maximumRedeliveryDelay(LONGEST_DELAY_MILLIS)
            .allowRedeliveryWhileStopping(false)
            .logRetryAttempted(false)
            .logExhausted(false);
    handler =
        new DefaultErrorHandler(
            context,
            exchange -> attempts(exchange).step.run(),
            new CamelLogger(LOG, LoggingLevel.OFF),
            null,
            policy,
            this::shouldRetry,
            null,
            null,
            null);
    handler.start();
  }

  /**
   * Runs the step until it succeeds, fails in another way than {@code retried}, or retries run out.
   */
  void run(StoreException.Kind retried, Step step) throws IOException {
    run(retried, step, () -> false);
  }

  /**
   * @param advanced tells whether the step has got further since it was last asked; if so, the
   *     count of retries and the delay start over, as they do when the failure says so itself
   */
  void run(StoreException.Kind retried, Step step, BooleanSupplier advanced) throws IOException {
    Attempts attempts;
    Exception failure;
    do {
      attempts = new Attempts(retried, step, advanced);
      Exchange exchange = new DefaultExchange(context);
      exchange.getMessage().setBody(attempts);
      try {
        handler.process(exchange);
        failure = exchange.getException();
      } catch (Exception e) {
        failure = e;
      }
    } while (attempts.startAfresh);
    if (failure instanceof IOException known) {
      throw known;
    } else if (failure != null) {
      throw job.stopping() ? new Job.Stopped() : Failures.classify(failure);
    }
  }

  /** The same for a step that has been tried once already, outside the handler and its cost. */
  void resume(StoreException first, Step step) throws IOException {
    AtomicBoolean reported = new AtomicBoolean();
    run(
        first.kind(),
        () -> {
          if (!reported.getAndSet(true)) {
            throw first;
          }
          step.run();
        });
  }

  /** Ends every wait. */
  void stop() {
    handler.prepareShutdown(false, false);
  }

  void close() {
    handler.shutdown();
  }

  private boolean shouldRetry(Exchange exchange) {
    Attempts attempts = attempts(exchange);
    Exception cause =
        exchange.getException() != null
            ? exchange.getException()
            : exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Exception.class);
    if (cause == null) {
      return true;
    }
    StoreException failure = Failures.classify(cause);
    int retries = job.pacing().retries();
    if (failure.kind() != attempts.retried
        || job.stopping()
        || retries == 0
        || failure.pause().compareTo(LONGEST_PAUSE) > 0) {
      return false;
    }
    attempts.startAfresh = attempts.advanced.getAsBoolean() || failure.advanced();
    boolean known = job.reachedDestination() || failure.answered();
    boolean retry =
        !attempts.startAfresh
            && ++attempts.failures
                <= (known ? retries : Math.min(retries, RETRIES_AT_FIRST_CONTACT));
    if (known && (retry || attempts.startAfresh)) {
      LOG.warn("{}; trying again", Printable.of(String.valueOf(failure.getMessage())));
      job.awaitStop(failure.pause());
    }
    return retry;
  }

  private static Attempts attempts(Exchange exchange) {
    return (Attempts) Objects.requireNonNull(exchange.getMessage().getBody());
  }
}
