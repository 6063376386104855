package dev.mailmend.camel.internal;

import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import java.io.IOException;
import org.apache.camel.Exchange;

/** Mends the message in the body. */
public final class NormaliseProcessor extends MendingStep {
  private final Mender forStored;
  private final Mender forTransit;

  /**
   * @param forStored used where the route is known to end in files or IMAP
   * @param forTransit used everywhere else
   */
  public NormaliseProcessor(Mender forStored, Mender forTransit) {
    this.forStored = forStored;
    this.forTransit = forTransit;
  }

  @Override
  protected Mending edit(Mending mending, boolean stored, Exchange exchange) throws IOException {
    Mender mender = stored ? forStored : forTransit;
    MailInFlight known = MailInFlight.last(exchange);
    MailInFlight.Owner owner = known == null ? null : known.owner();
    try {
      return owner == null ? mending.then(mender) : owner.mend(mending, mender);
    } catch (RuntimeException | OutOfMemoryError e) {
      throw new IllegalStateException("cannot mend the message", e);
    }
  }
}
