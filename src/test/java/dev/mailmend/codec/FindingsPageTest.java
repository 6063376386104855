package dev.mailmend.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the tables of docs/findings.md equal to what the codes say, or rewrites them. */
class FindingsPageTest {
  private static final Path PAGE = Path.of("docs/findings.md");
  private static final Pattern TABLE = Pattern.compile("(?m)(?:^\\| `.*\n)++");

  /** A row's id, the option that its example needs, and the example. People write the last two. */
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| `(.*?)` \\|[^|]*?( With `[^|]*`\\.)? \\|[^|]*(\\|.*)$");

  @Test
  void theTablesAreWhatTheCodesGive() throws IOException {
    String page = Files.readString(PAGE);
    if (Boolean.getBoolean("regenerate")) {
      page = regenerate(page);
      Files.writeString(PAGE, page);
    }
    assertThat(page)
        .as("run mvn test -Dtest=FindingsPageTest -Dregenerate")
        .isEqualTo(regenerate(page));
    assertThat(ROW.matcher(page).results().map(row -> row.group(1)))
        .containsExactlyInAnyOrderElementsOf(Stream.of(Code.values()).map(Code::id).toList());
  }

  @Test
  void aMissingRowIsAddedAndAStaleOneRewritten() throws IOException {
    String page = regenerate(Files.readString(PAGE));
    assertThat(regenerate(page.replace(Code.MOJIBAKE.description(), "Stale."))).isEqualTo(page);
    assertThat(regenerate(page.replace("| `raw-8bit` |", "| `gone` |")))
        .contains("| `raw-8bit` | " + Code.RAW_8BIT.description() + " | fault | `?` | `?` |")
        .doesNotContain("`gone`");
  }

  /** A code without a row joins the first table, with an example that fails until it is written. */
  private static String regenerate(String page) {
    int firstTable = page.indexOf("\n| `") + 1;
    return TABLE
        .matcher(page)
        .replaceAll(
            table -> {
              Map<String, MatchResult> rows = new HashMap<>();
              ROW.matcher(table.group()).results().forEach(row -> rows.put(row.group(1), row));
              return Matcher.quoteReplacement(
                  Stream.of(Code.values())
                      .filter(
                          code ->
                              rows.containsKey(code.id())
                                  || (table.start() == firstTable
                                      && !page.contains("| `" + code.id() + "` |")))
                      .sorted(Comparator.comparing(Code::severity))
                      .map(code -> row(code, rows.get(code.id())))
                      .collect(Collectors.joining()));
            });
  }

  private static String row(Code code, MatchResult old) {
    String option = old == null || old.group(2) == null ? "" : old.group(2);
    String severity = code.severity().name().toLowerCase(Locale.ROOT).replace('_', ' ');
    String example = old == null ? "| `?` | `?` |" : old.group(3);
    return "| `"
        + code.id()
        + "` | "
        + code.description()
        + option
        + " | "
        + severity
        + " "
        + example
        + "\n";
  }
}
