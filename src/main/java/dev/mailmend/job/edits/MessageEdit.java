package dev.mailmend.job.edits;

import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One range of a message, what takes its place, and the findings that give the reasons.
 *
 * @param after null if the range stays, and only has findings
 * @param findings at least one; each is placed at this range
 */
record MessageEdit(
    long offset, FieldBytes before, @Nullable FieldBytes after, List<Finding> findings) {
  /** Returns the edit that findings about one field share. */
  static MessageEdit of(List<Finding> findings) {
    Finding first = findings.get(0);
    return new MessageEdit(first.offset(), first.beforeView(), first.afterView(), findings);
  }

  /** Returns an edit with findings from elsewhere, under the part and field name of a model. */
  static MessageEdit placing(
      List<Finding> findings,
      Finding model,
      long offset,
      FieldBytes before,
      @Nullable FieldBytes after) {
    Finding place = model.at(model.part(), model.field(), offset, before, after);
    List<Finding> placed = new ArrayList<>(findings.size());
    findings.forEach(finding -> placed.add(finding.at(place)));
    return new MessageEdit(offset, before, after, placed);
  }

  /** Returns the bytes that stand in the range once the edit is made. */
  FieldBytes result() {
    return after == null ? before : after;
  }

  int growth() {
    return result().length() - before.length();
  }

  Finding first() {
    return findings.get(0);
  }
}
