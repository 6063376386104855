package dev.mailmend.cli.output;

import dev.mailmend.codec.Code;
import dev.mailmend.io.Printable;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.job.summary.report.VisibleText;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A job's closing summary, for people. */
public final class SummaryText {
  private static final int NOTES_SHOWN = 50;

  private final StringBuilder text = new StringBuilder();

  /**
   * What a command calls its figures.
   *
   * @param delivered null to leave that figure out
   */
  public record Wording(@Nullable String delivered, String changed) {
    public static final Wording RUN = new Wording("delivered", "changed");
    public static final Wording DRY_RUN = new Wording("would deliver", "would change");

    /** Whether the job only says what would change. */
    boolean preview() {
      return changed.equals(DRY_RUN.changed);
    }
  }

  static String of(JobResult result, Wording wording, @Nullable Path changes) {
    SummaryText summary = new SummaryText();
    Counts total = result.summary().total();
    summary.totals(total, wording);
    summary.folderPlan(result.summary());
    summary.findings(total, wording.preview() ? "to mend" : "mended");
    summary.cautions(total, wording.preview());
    summary.notes(result.summary());
    if (changes != null && !total.findings().isEmpty()) {
      summary
          .text
          .append("\nchange record: ")
          .append(Printable.of(changes.toString()))
          .append('\n');
    }
    return summary.text.toString();
  }

  /** Returns the summary of {@code check}, which delivers nothing and counts by folder too. */
  public static String ofCheck(JobResult result) {
    SummaryText summary = new SummaryText();
    Counts total = result.summary().total();
    summary.figure("read", total.read());
    summary.figure("would change", total.changed());
    summary.figureIfAny("left out", total.leftOut());
    summary.figureIfAny("unreadable", total.setAside());
    summary.figureIfAny("unaccounted", total.unaccounted());
    summary.figureIfAny("not mail", total.notMail());
    summary.findings(total, "to mend");
    summary.folders(result.summary().byFolder());
    summary.cautions(total, true);
    summary.notes(result.summary());
    return summary.toString();
  }

  @Override
  public String toString() {
    return text.toString();
  }

  static String number(long count) {
    StringBuilder digits = new StringBuilder(Long.toString(count));
    for (int at = digits.length() - 3; at > 0; at -= 3) {
      digits.insert(at, ',');
    }
    return digits.toString();
  }

  private void totals(Counts total, Wording wording) {
    figure("read", total.read());
    if (wording.delivered() != null) {
      figure(wording.delivered(), total.delivered());
    }
    figure(wording.changed(), total.changed());
    figureIfAny("already there", total.alreadyThere());
    figureIfAny("flags updated", total.reflagged());
    figureIfAny(wording.preview() ? "would move" : "moved", total.moved());
    figureIfAny(wording.preview() ? "would remove" : "removed", total.removed());
    figureIfAny("left out", total.leftOut());
    figure("set aside", total.setAside() - total.unreadable());
    figureIfAny("unreadable", total.unreadable());
    figureIfAny("unaccounted", total.unaccounted());
    figureIfAny("not mail", total.notMail());
  }

  private void folderPlan(Summary summary) {
    Map<String, String> plan = summary.folderPlan();
    if (plan.isEmpty()) {
      return;
    }
    text.append('\n');
    planRow("folders", "new", "would go to");
    Map<String, Counts> counts = summary.byFolder();
    plan.forEach(
        (name, destination) ->
            planRow(
                "  " + VisibleText.text(name),
                number(Objects.requireNonNull(counts.get(name)).delivered()),
                VisibleText.text(destination)));
  }

  private void planRow(String folder, String count, String destination) {
    text.append(String.format(Locale.ROOT, "%-28s %9s  %s\n", folder, count, destination));
  }

  private void findings(Counts total, String mended) {
    if (!total.findings().isEmpty()) {
      text.append('\n');
      row("findings", mended, "left");
      total.findings().forEach((code, found) -> row("  " + code, found.mended(), found.left()));
    }
  }

  private void folders(Map<String, Counts> folders) {
    if (folders.size() < 2 || folders.values().stream().allMatch(one -> one.findings().isEmpty())) {
      return;
    }
    text.append('\n');
    row("folders with findings", "to mend", "left");
    folders.forEach(
        (name, counts) -> {
          Collection<Counts.Found> found = counts.findings().values();
          if (!found.isEmpty()) {
            row(
                "  " + VisibleText.text(name),
                found.stream().mapToLong(Counts.Found::mended).sum(),
                found.stream().mapToLong(Counts.Found::left).sum());
          }
        });
  }

  private void cautions(Counts total, boolean preview) {
    List<Code> codes =
        Stream.of(Code.values()).sorted(Comparator.comparing(Code::severity)).toList();
    for (Code code : codes) {
      Counts.Found found = total.findings().get(code.id());
      if (found != null) {
        code.caution(found.total(), preview)
            .ifPresent(caution -> text.append('\n').append(caution).append('\n'));
      }
    }
  }

  private void row(String label, long mended, long left) {
    row(label, number(mended), number(left));
  }

  private void row(String label, String mended, String left) {
    text.append(String.format(Locale.ROOT, "%-28s %9s %9s\n", label, mended, left));
  }

  void notes(Summary summary) {
    List<Note> notes = summary.notes();
    text.append(notes.isEmpty() ? "" : "\n");
    for (Note.Kind kind : Note.Kind.values()) {
      notes.stream()
          .filter(note -> note.kind() == kind)
          .limit(NOTES_SHOWN)
          .forEach(note -> text.append(note.line()).append('\n'));
      long more = summary.count(kind) - NOTES_SHOWN;
      if (more > 0) {
        text.append(kind.label())
            .append(": ")
            .append(number(more))
            .append(" more; --json names up to 1,000 for each folder\n");
      }
    }
  }

  void figureIfAny(String label, long count) {
    if (count > 0) {
      figure(label, count);
    }
  }

  void figure(String label, long count) {
    text.append(String.format(Locale.ROOT, "%-14s %10s\n", label, number(count)));
  }
}
