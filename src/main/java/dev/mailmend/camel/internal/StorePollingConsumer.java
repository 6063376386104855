package dev.mailmend.camel.internal;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import java.io.IOException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import org.apache.camel.Exchange;
import org.apache.camel.RuntimeCamelException;
import org.apache.camel.support.PollingConsumerSupport;
import org.jspecify.annotations.Nullable;

/** Gives a {@code ConsumerTemplate} or {@code pollEnrich} one message of a store at a time. */
final class StorePollingConsumer extends PollingConsumerSupport {
  private static final long TICK_MILLIS = 50;

  private final SynchronousQueue<Exchange> next = new SynchronousQueue<>();
  private final StoreConsumer consumer;

  StorePollingConsumer(StoreEndpoint endpoint) throws Exception {
    super(endpoint);
    this.consumer = endpoint.createConsumer(this::offer);
  }

  /** Returns null once the store's mail is through, and throws what ended the job early. */
  @Override
  public @Nullable Exchange receive() {
    return receive(Long.MAX_VALUE);
  }

  /**
   * A store that is still being opened has mail too, so this waits for the next message or the end.
   */
  @Override
  public @Nullable Exchange receiveNoWait() {
    return receive(
        consumer.job().map(job -> job.pacing().watch() == null).orElse(true) ? Long.MAX_VALUE : 0);
  }

  @Override
  public @Nullable Exchange receive(long timeout) {
    try {
      for (long left = timeout; !consumer.result().isDone(); left -= TICK_MILLIS) {
        Exchange exchange = next.poll(Math.min(left, TICK_MILLIS), TimeUnit.MILLISECONDS);
        if (exchange != null || left <= TICK_MILLIS) {
          return exchange;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    }
    StoreException failure = consumer.result().join().failure();
    if (failure != null) {
      throw new RuntimeCamelException(failure.getMessage(), failure);
    }
    return null;
  }

  @Override
  protected void doStart() {
    consumer.start();
  }

  @Override
  protected void doStop() {
    consumer.stop();
  }

  /** The receiver gets the message for good, so it is no longer the job's. */
  private void offer(Exchange exchange) throws IOException, InterruptedException {
    MailInFlight mail = MailInFlight.of(exchange);
    Exchange copy = exchange.copy();
    new MailInFlight(mail.original(), mail.mending(), null).attachTo(copy);
    while (!next.offer(copy, TICK_MILLIS, TimeUnit.MILLISECONDS)) {
      if (isStoppingOrStopped()) {
        throw new Job.Stopped();
      }
    }
  }
}
