package dev.mailmend.mend.internal.message;

/** One DKIM, ARC or DomainKeys signature of a message that is being walked. */
final class MessageSignature {
  private final String label;
  private boolean affected;

  MessageSignature(String label) {
    this.label = label;
  }

  /** Returns the signature's field name and signing domain, for a finding's detail. */
  String label() {
    return label;
  }

  /** Records that a covered field has changed, and tells whether that is the first time. */
  boolean markAffected() {
    boolean first = !affected;
    affected = true;
    return first;
  }
}
