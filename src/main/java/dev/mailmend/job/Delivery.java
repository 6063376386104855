package dev.mailmend.job;

import dev.mailmend.store.Mail;

/**
 * A message at the end of the route.
 *
 * @param original as the source gave it
 * @param receipt where its outcome goes
 */
public record Delivery(Mail original, Mending mending, Receipt receipt) {
  public Delivery with(Mending other) {
    return new Delivery(original, other, receipt);
  }

  /** Tells the receipt that this has arrived. */
  public void stored() {
    receipt.stored(this);
  }

  /** The message to deliver. */
  public Mail mended() {
    return mending.content() == original.content() ? original : original.with(mending.content());
  }
}
