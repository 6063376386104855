package dev.mailmend.mend.internal.message;

/** One DKIM, ARC or DomainKeys signature of a message that is being walked. */
final class MessageSignature {
  private final String label;
  private boolean affected;

  MessageSignature(String label) {
    this.label = label;
  }

  /** Its field name and signing domain. */
  String label() {
    return label;
  }

  /** Notes that something it covers has changed, and tells whether that is the first time. */
  boolean affect() {
    boolean first = !affected;
    affected = true;
    return first;
  }
}
