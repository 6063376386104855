package dev.mailmend.codec;

import dev.mailmend.codec.internal.syntax.FieldClassTable;

/** The grammar of a field's value, which decides where encoded text may stand in it. */
public enum FieldClass {
  /** Unstructured text, such as Subject. */
  TEXT,
  /** Mailboxes and groups, such as From and To. */
  ADDRESSES,
  /** Phrases separated by commas, such as Keywords. */
  PHRASE_LIST,
  /** A phrase before an identifier in angle brackets, such as List-Id. */
  PHRASE_BEFORE_ID,
  /** A value with MIME parameters, such as Content-Type. */
  PARAMETERS,
  /** Trace fields, identifiers, dates and signatures: never encoded, decoded or mended. */
  NEVER_CHANGED,
  /** Any other field: text, mended only for 8-bit bytes, encoded words or an overlong line. */
  UNKNOWN;

  /** Returns the class of the field with this name, in any letter case. */
  public static FieldClass of(String fieldName) {
    return FieldClassTable.STANDARD.classify(fieldName);
  }
}
