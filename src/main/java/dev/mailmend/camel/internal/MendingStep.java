package dev.mailmend.camel.internal;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.job.Mending;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;

/** A step that adds edits to the message in the body. */
public abstract class MendingStep implements Processor {
  /**
   * Returns the message with this step's edits added.
   *
   * @param stored whether all destinations keep the mail, so that signed fields may be repaired
   */
  protected abstract Mending edit(Mending mending, boolean stored, Exchange exchange)
      throws Exception;

  @Override
  public final void process(Exchange exchange) throws Exception {
    MailInFlight mail = MailInFlight.of(exchange);
    Mending mending = edit(mail.mending(), mail.endsInStores(exchange), exchange);
    mail.with(mending).applyTo(exchange);
    MailInFlight.Owner owner = mail.owner();
    if (owner == null || owner.wantsProperties()) {
      exchange.setProperty(MailProcessors.FINDINGS, mending.lastFindings());
      exchange.setProperty(MailProcessors.CHANGED, mending.changed());
    }
  }
}
