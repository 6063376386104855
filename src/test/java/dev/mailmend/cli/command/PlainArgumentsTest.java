package dev.mailmend.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.option.CommandFlags;
import dev.mailmend.cli.option.PlainArguments;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.option.OptionUse;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class PlainArgumentsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "run a b",
        "run -q a --dry-run true",
        "run --signed repair a --assume-charset=koi8-r @b --assume-charset latin1 --json",
        "run --state x=y --state \"z\" --connections 2 imap://ann@host/a=b help"
      })
  void readsARunAsPicocliDoes(String line) throws IOException {
    String[] args = line.split(" ", -1);
    CommandLine.ParseResult parsed =
        new CommandParser(Terminal.system())
            .parser(List.of(OptionUse.RUN))
            .parseArgs(args)
            .subcommand();
    RunCommand command = (RunCommand) parsed.commandSpec().userObject();

    PlainArguments plain = PlainArguments.read(OptionUse.RUN, args);

    assertThat(plain.operands()).containsExactly(command.source, command.destination);
    assertThat(plain.options().given()).isEqualTo(CommandFlags.read(parsed, OptionUse.RUN).given());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "check a",
        "run a b --help",
        "run a b --config c",
        "run -- a b",
        "run - b",
        "run a b -qv",
        "run a b -q -q",
        "run a b --dry-run=false",
        "run a b --state",
        "run a b --state=",
        "run a b --state --json",
        "run a b --signed perhaps"
      })
  void leavesTheRestToPicocli(String line) {
    assertThat(PlainArguments.read(OptionUse.RUN, line.split(" ", -1))).isNull();
  }
}
