package dev.mailmend.job.summary.report;

import dev.mailmend.codec.Code;
import dev.mailmend.job.Mending;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Keeps one field for each code: the same one however the folders' threads interleave. */
public final class FindingExamples implements Summary.Observer {
  /** A field with few other faults shows a code best. */
  private static final BinaryOperator<FoundField> CLEARER =
      BinaryOperator.minBy(
          Comparator.comparing((FoundField field) -> !field.changed())
              .thenComparing(field -> field.codes().size())
              .thenComparing(FoundField::folder));

  private final Map<Code, FoundField> byCode = new EnumMap<>(Code.class);

  @Override
  public void found(Mail original, Mending mending) throws IOException {
    FoundField.forEachIn(original, mending, this::consider);
  }

  /** The examples, each once, those that change first. */
  public synchronized List<FoundField> fields() {
    return byCode.values().stream()
        .distinct()
        .sorted(Comparator.comparing(field -> !field.changed()))
        .toList();
  }

  private synchronized void consider(FoundField field) {
    field.codes().forEach(code -> byCode.merge(code, field, CLEARER));
  }
}
