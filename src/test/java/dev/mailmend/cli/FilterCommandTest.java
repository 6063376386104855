package dev.mailmend.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.command.QuickFilter;
import dev.mailmend.cli.output.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilterCommandTest {
  private static final String MESSAGE =
      """
      DKIM-Signature: d=example.org; h=x-signed
      X-Signed: café
      Subject: café
      X-Owner: "café" <a@example.org>
      Comments: =?utf-8?Q?e=CC=81?=
      Date: 3 Mar 09 10:15 GMT
      Content-Type: message/rfc822; name=café

      Subject: café
      """;

  private static Cli.Result filter(String options) {
    return new Cli()
        .input(MESSAGE.getBytes(ISO_8859_1))
        .run((Object[]) ("filter " + options).trim().split(" ", -1));
  }

  @Test
  void mendsButKeepsSignedFieldsAndSaysSo() {
    Cli.Result result = filter("").expect(0);
    assertThat(new String(result.bytes(), ISO_8859_1))
        .contains("X-Signed: café\nSubject: =?UTF-8?B?Y2Fmw6k=?=\n");
    assertThat(result.err()).contains("X-Signed: signed-kept").doesNotContain("Subject");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--profile UTF8",
        "--signed=Repair",
        "--assume-charset koi8-r,utf-8",
        "--guess OFF",
        "--nested --signed repair",
        "--legacy-filenames",
        "--nfc",
        "--fix Dates,message_id",
        "--field-class x-owner=addresses",
        "--exclude-field subject",
        "--quiet",
        "-v"
      })
  void eachOptionWorksAndDoesTheSameWithAndWithoutPicocli(String options) throws IOException {
    var terminal = terminal(new ByteArrayOutputStream(), new ByteArrayOutputStream());
    assertThat(QuickFilter.run(("filter " + options).split(" ", -1), terminal)).isTrue();
    assertThat(QuickFilter.run(("filter " + options + " --").split(" ", -1), terminal)).isFalse();

    assertThat(shown(filter(options)))
        .isEqualTo(shown(filter(options + " --")))
        .isNotEqualTo(shown(filter("")));
  }

  @Test
  void aRepeatedListOptionAddsUp() {
    assertThat(shown(filter("--assume-charset koi8-r --assume-charset latin1")))
        .isEqualTo(shown(filter("--assume-charset koi8-r,latin1")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --profile tidy              | normalise, minimal, utf8
          --signed drop               | keep, repair
          --guess maybe               | on, off
          --fix dates,all             | dates, message-id, mojibake, duplicates
          --assume-charset klingon    | is no charset
          --field-class X-A           | NAME=CLASS
          --field-class X-A=list      | text, addresses, phrase-list
          --field-class Received=text | can be excluded
          --exclude-field a:b         | no field name
          --profile                   | --profile
          """)
  void aBadValueIsAUsageErrorThatNamesTheChoices(String options, String expected) {
    Cli.Result result = filter(options).expect(64);
    assertThat(result.bytes()).isEmpty();
    assertThat(result.err()).hasLineCount(1).contains(expected);
  }

  static Stream<byte[]> noMail() {
    byte[] noise = new byte[200_000];
    new Random(1).nextBytes(noise);
    return Stream.of(new byte[0], noise, MESSAGE.getBytes(UTF_16), "Menü: café\n".getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("noMail")
  void passesOnWhatIsNoMail(byte[] input) {
    Cli.Result result = new Cli().input(input).run("filter").expect(0);
    assertThat(result.bytes()).isEqualTo(input);
    assertThat(result.err()).hasLineCount(1).contains("no mail");
  }

  @ParameterizedTest
  @ValueSource(strings = {"filter -q", "decode a", "encode a"})
  void aFailedWriteExits74(String command) {
    OutputStream full =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    var err = new ByteArrayOutputStream();
    assertThat(new Main(terminal(full, err)).run(command.split(" ", -1))).isEqualTo(74);
    assertThat(err.toString(UTF_8).strip())
        .isEqualTo("mailmend: cannot write to standard output: No space left on device");
  }

  private static Terminal terminal(OutputStream out, OutputStream err) {
    var in = new ByteArrayInputStream(MESSAGE.getBytes(ISO_8859_1));
    return new Terminal(in, out, new PrintStream(err, true, UTF_8), Map.of(), false);
  }

  private static String shown(Cli.Result result) {
    return new String(result.expect(0).bytes(), ISO_8859_1) + result.err();
  }
}
