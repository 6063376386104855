package dev.mailmend.camel.internal;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import dev.mailmend.store.Content;
import java.io.IOException;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;

/**
 * Mends the message in the body.
 *
 * @param forStored used where the route is known to end in files or IMAP
 * @param forTransit used everywhere else
 */
public record NormaliseProcessor(Mender forStored, Mender forTransit) implements Processor {
  /** Mending itself broke down on a message that could be read. */
  public static final class Failure extends RuntimeException {
    Failure(Throwable cause) {
      super("cannot mend the message", cause);
    }
  }

  @Override
  public void process(Exchange exchange) throws IOException {
    MailInFlight inFlight = MailInFlight.of(exchange);
    boolean stored = inFlight.handover() != null && inFlight.handover().stored();
    Mending mending = mend(stored ? forStored : forTransit, inFlight.mending().content());
    inFlight.with(mending).applyTo(exchange);
    exchange.setProperty(MailProcessors.FINDINGS, mending.firstFindings());
    exchange.setProperty(MailProcessors.CHANGED, mending.changed());
  }

  private static Mending mend(Mender mender, Content content) throws IOException {
    try {
      return Mending.of(mender, content);
    } catch (RuntimeException | OutOfMemoryError e) {
      throw new Failure(e);
    }
  }
}
