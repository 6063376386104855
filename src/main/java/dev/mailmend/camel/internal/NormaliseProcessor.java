package dev.mailmend.camel.internal;

import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import java.io.IOException;
import org.apache.camel.Exchange;

/** Mends the message in the body. */
public final class NormaliseProcessor extends MendingStep {
  private final Mender forStored;
  private final Mender forTransit;

  /** Mending itself broke down on a message that could be read. */
  public static final class Failure extends RuntimeException {
    Failure(Throwable cause) {
      super("cannot mend the message", cause);
    }
  }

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
    try {
      return mending.then(stored ? forStored : forTransit);
    } catch (RuntimeException | OutOfMemoryError e) {
      throw new Failure(e);
    }
  }
}
