package dev.mailmend.codec;

/** What a finding's {@link Code} means for its field. */
public enum Severity {
  /** Readers may disagree about the field, so every profile mends it. */
  FAULT,
  /** The field is sound but not in the profile's form; the minimal profile leaves it. */
  FORM,
  /** The field changes only because an option asks for that. */
  ON_REQUEST,
  /** No fault: it says how another finding was mended, or at what price. */
  NOTICE,
  /** The fault is reported and stays, though the rest of the field may be mended. */
  LEFT
}
