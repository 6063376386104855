package dev.mailmend.mend.internal.message;

import dev.mailmend.mend.internal.field.FieldFinding;

/** Receives each finding with the part number, offset and change of its field. */
public interface FindingListener {
  void found(FieldFinding finding, String part, long offset, FieldChange change);
}
