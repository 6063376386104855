package dev.mailmend.cli.option;

import static dev.mailmend.cli.Cli.mailmend;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.mailmend.job.option.JobOptions;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What must hold for every declaration, so that a new option is checked without a test of its own.
 */
class OptionDeclarationsTest {
  private static final Path PAGE = Path.of("docs/commands.md");
  private static final String START =
      "<!-- OptionDeclarationsTest writes the rest of this page. -->\n";

  @ParameterizedTest
  @EnumSource
  void noTwoOptionsOfOneUseShareAName(OptionUse use) {
    List<Option<?>> taken =
        CommandOptions.all().stream().filter(option -> option.isTakenBy(use)).toList();
    assertThat(taken)
        .extracting(isUri(use) ? Option::uriName : Option::name)
        .doesNotHaveDuplicates();
    assertThat(CommandOptions.of(use)).containsExactlyInAnyOrderElementsOf(taken);
  }

  @Test
  void everyOptionHasAUseAHelpAndADefaultThatItCanRead() {
    for (Option<?> option : CommandOptions.all()) {
      assertThat(OptionUse.values()).as("%s", option).anyMatch(option::isTakenBy);
      assertThat(option.help()).endsWith(".");
      assertThatCode(() -> OptionValues.NONE.find(option)).doesNotThrowAnyException();
    }
  }

  @Test
  void noPathCommandOrLoginCountsAsSafeFromAQueue() {
    assertThat(JobOptions.ALL)
        .filteredOn(option -> option.queueRule() == Option.QueueRule.SAFE)
        .isNotEmpty()
        .noneMatch(
            option -> option.isPath() || option.name().matches("(source|dest)-.*|.*-command"));
  }

  @Test
  void everyCommandHasTwoExamplesAndListsItsCommonOptionsFirst() {
    for (OptionUse command : OptionUse.commands()) {
      String help = mailmend(command.word(), "--help").expect(0).out();
      assertThat(
              help.lines()
                  .filter(
                      line -> line.matches("  (source <\\()?mailmend " + command.word() + ".*")))
          .hasSizeGreaterThan(1);
      assertThat(help.lines().filter(line -> line.matches("[A-Z][\\w ']+:")).findFirst())
          .hasValue("Common options:");
      CommandOptions.of(command).forEach(option -> assertThat(help).contains(option.toString()));
    }
  }

  @Test
  void theReferenceFollowsTheDeclarations() throws IOException {
    String page = Files.readString(PAGE);
    String expected = page.substring(0, page.indexOf(START)) + START + reference();
    if (Boolean.getBoolean("regenerate")) {
      Files.writeString(PAGE, expected);
    }
    assertThat(Files.readString(PAGE))
        .as("run mvn test -Dtest=OptionDeclarationsTest -Dregenerate")
        .isEqualTo(expected);
  }

  private static String reference() {
    StringBuilder text = new StringBuilder();
    for (OptionGroup group : OptionGroup.values()) {
      text.append(
          "\n### "
              + group.heading()
              + "\n\n| option | meaning | commands | in a URI |\n| --- | --- | --- | --- |\n");
      CommandOptions.all().stream()
          .filter(option -> option.group() == group)
          .forEach(option -> text.append(row(option)));
    }
    return text.toString();
  }

  private static String row(Option<?> option) {
    String commands = uses(option, false);
    String uris = uses(option, true);
    String letter = option.shortFlag() == null ? "" : "`" + option.shortFlag() + "`, ";
    return Stream.of(
            commands.isEmpty() ? "" : letter + "`" + (option + " " + option.label()).strip() + "`",
            option.help().replace("*", "\\*"),
            commands,
            uris.isEmpty() ? "" : "`" + option.uriName() + "` (" + uris + ")")
        .map(cell -> cell.replace("|", "\\|"))
        .collect(Collectors.joining(" | ", "| ", " |\n"));
  }

  private static String uses(Option<?> option, boolean uris) {
    return Stream.of(OptionUse.values())
        .filter(use -> option.isTakenBy(use) && isUri(use) == uris)
        .map(use -> use.word().replace("-uri", "").replace('-', ' '))
        .collect(Collectors.joining(", "));
  }

  private static boolean isUri(OptionUse use) {
    return use.word().endsWith("-uri");
  }
}
