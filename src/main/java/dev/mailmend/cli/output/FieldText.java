package dev.mailmend.cli.output;

import dev.mailmend.codec.Code;
import dev.mailmend.job.summary.report.FoundField;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A field before and after, for a terminal. */
public final class FieldText {
  private static final String MARGIN = " ".repeat(10);
  private static final int EXCERPT = 6;
  private static final int LONGEST_LINE = 600;

  private FieldText() {}

  /** A heading and its rows, with a blank line after them. */
  public static String of(FoundField field) {
    String codes = field.codes().stream().map(Code::id).collect(Collectors.joining(", "));
    String charsets = String.join(", ", field.charsets());
    String heading =
        field.place() + ": " + codes + (charsets.isEmpty() ? "" : " (" + charsets + ")");
    String after = field.after();
    String before = field.before();
    if (after == null) {
      return heading + "\n" + row("stays", excerpt(before, 0)) + "\n";
    }
    int changed = Arrays.mismatch(before.lines().toArray(), after.lines().toArray());
    return heading
        + "\n"
        + row("before", before.isEmpty() ? "(none)" : excerpt(before, changed))
        + row("after", after.isEmpty() ? "(removed)" : excerpt(after, changed))
        + row("reads", shortened(field.reads()))
        + "\n";
  }

  /** All of a short field, and of a long one a few lines from just above the given one. */
  private static String excerpt(String text, int line) {
    List<String> lines = text.lines().map(FieldText::shortened).toList();
    if (lines.size() <= 2 * EXCERPT) {
      return String.join("\n", lines);
    }
    int from = line <= 2 ? 0 : line - 1;
    int to = lines.size() - from <= EXCERPT + 1 ? lines.size() : from + EXCERPT;
    return (from > 0 ? "[" + from + " lines]\n" : "")
        + String.join("\n", lines.subList(from, to))
        + (to < lines.size() ? "\n[" + (lines.size() - to) + " lines]" : "");
  }

  private static String shortened(String line) {
    return line.codePointCount(0, line.length()) <= LONGEST_LINE
        ? line
        : line.substring(0, line.offsetByCodePoints(0, LONGEST_LINE)) + " [...]";
  }

  private static String row(String label, String text) {
    String start = ("  " + label + MARGIN).substring(0, MARGIN.length());
    return text.isEmpty() ? "" : start + text.replace("\n", "\n" + MARGIN) + "\n";
  }
}
