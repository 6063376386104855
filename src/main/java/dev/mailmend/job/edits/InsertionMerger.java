package dev.mailmend.job.edits;

import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.internal.field.HeldFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds a list in which no edit equals the one before it. Equal neighbours stand for one edit with
 * several findings, in memory and in the change record, so two equal insertions at one offset must
 * become a single insertion of both. No other edits can be equal, since they do not overlap.
 */
final class InsertionMerger {
  private final EditListBuilder list = new EditListBuilder();

  /** The insertions at one offset, and the findings there that are about no bytes. */
  private final List<MessageEdit> insertions = new ArrayList<>();

  private final List<MessageEdit> remarks = new ArrayList<>();
  private long offset;

  void add(MessageEdit edit) throws IOException {
    if (edit.before().length() > 0 || edit.offset() != offset) {
      flush();
    }
    offset = edit.offset();
    if (edit.before().length() > 0) {
      list.add(edit);
    } else if (edit.after() != null) {
      insert(edit);
    } else {
      remark(edit);
    }
  }

  EditList build() throws IOException {
    flush();
    return list.build();
  }

  private void insert(MessageEdit edit) {
    MessageEdit merged = edit;
    while (!insertions.isEmpty()
        && HeldFields.same(insertions.get(insertions.size() - 1).after(), merged.after())) {
      List<Finding> findings = new ArrayList<>(insertions.remove(insertions.size() - 1).findings());
      findings.addAll(merged.findings().stream().filter(one -> !isAmong(one, findings)).toList());
      CharSequence once = HeldFields.text(merged.result());
      FieldBytes twice =
          HeldFields.of(new TextBuilder(2 * once.length()).append(once).append(once).text());
      merged = MessageEdit.placing(findings, edit.first(), offset, edit.before(), twice);
    }
    insertions.add(merged);
  }

  /** Each step that reads a header makes the same remarks on its structure. */
  private void remark(MessageEdit edit) {
    List<Finding> known = remarks.stream().flatMap(other -> other.findings().stream()).toList();
    List<Finding> fresh = edit.findings().stream().filter(one -> !isAmong(one, known)).toList();
    if (!fresh.isEmpty()) {
      remarks.add(MessageEdit.of(fresh));
    }
  }

  private static boolean isAmong(Finding finding, List<Finding> others) {
    return others.stream()
        .anyMatch(
            other ->
                other.code() == finding.code()
                    && other.field().equals(finding.field())
                    && other.detail().equals(finding.detail()));
  }

  private void flush() throws IOException {
    insertions.addAll(remarks);
    for (MessageEdit edit : insertions) {
      list.add(edit);
    }
    insertions.clear();
    remarks.clear();
  }
}
