package dev.mailmend.job;

/** Hears what a destination has made of one message. One method is called, once, on any thread. */
public interface Receipt {
  /**
   * The message has durably arrived.
   *
   * @param delivery what arrived, whose findings are counted
   */
  void stored(Delivery delivery);

  /** The destination had it already. */
  void alreadyThere();

  /** The destination will not take it, though it may take others. */
  void refused(String reason);
}
