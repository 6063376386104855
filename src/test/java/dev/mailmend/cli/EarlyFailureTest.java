package dev.mailmend.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a command says when it is given the wrong thing. */
class EarlyFailureTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "run @none @out, 66", "run @none @out --profile none, 64", "run --unknown, 64", "check, 64",
    "verify @none @out, 66", "restore @none @out, 66", "batch @none.csv, 64",
        "routes @none.yaml, 64"
  })
  void printsOneJsonObject(String command, int status) {
    Object[] args = (command + " --json").replace("@", dir + "/").split(" ");
    assertThat(Cli.mailmend(args).expect(status).out())
        .hasLineCount(1)
        .startsWith("{\"version\":1,\"status\":" + status + ",")
        .contains("\"error\":\"");
  }

  /** The second separator of the longer input lies across two blocks. */
  @ParameterizedTest
  @CsvSource({"1, 0, false", "2, 0, true", "2, 65480, true"})
  void filterSaysThatItWasGivenAnMbox(int messages, int body, boolean told) {
    String mbox =
        ("From a@b Thu Aug 22 12:36:23 2002\nTo: a@b\n\n" + "x".repeat(body) + "\n\n")
            .repeat(messages);
    Cli.Result result = new Cli().input(mbox.getBytes(US_ASCII)).run("filter").expect(0);
    assertThat(result.out()).isEqualTo(mbox);
    assertThat(result.err().contains("is an mbox")).isEqualTo(told);
  }
}
