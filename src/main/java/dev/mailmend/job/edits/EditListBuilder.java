package dev.mailmend.job.edits;

import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Collects findings in the order of their offsets, in memory up to a limit and then in a file. */
public final class EditListBuilder implements Consumer<Finding> {
  /** About what a finding takes in memory beside the bytes of its field. */
  private static final int FINDING_WEIGHT = 200;

  private final List<Finding> first = new ArrayList<>();
  private @Nullable FindingFile all;
  private @Nullable Finding previous;
  private long weight;
  private long growth;

  private boolean changes;

  /**
   * Takes a step's finding. A file that cannot be written gives an {@link UncheckedIOException}.
   */
  @Override
  public void accept(Finding finding) {
    try {
      add(finding);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public EditList build() throws IOException {
    if (all != null) {
      all.flush();
    }
    return new EditList(List.copyOf(first), all, changes, growth);
  }

  void add(MessageEdit edit) throws IOException {
    for (Finding finding : edit.findings()) {
      add(finding);
    }
  }

  private void add(Finding finding) throws IOException {
    weight += FINDING_WEIGHT;
    if (previous == null || !previous.sharesFieldWith(finding)) {
      FieldBytes after = finding.afterView();
      int before = finding.beforeView().length();
      int result = after == null ? before : after.length();
      weight += before + result;
      growth += result - before;

      changes |= after != null;
    }
    previous = finding;
    if (weight <= Content.MEMORY_LIMIT) {
      first.add(finding);
      return;
    }
    if (all == null) {
      all = new FindingFile();
      for (Finding earlier : first) {
        all.append(earlier);
      }
    }
    all.append(finding);
  }
}
