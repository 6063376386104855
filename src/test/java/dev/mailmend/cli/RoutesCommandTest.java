package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The routes that need no IMAP server; ImapRoutesTest has the others. */
class RoutesCommandTest {
  @TempDir Path dir;

  @Test
  void mboxToMaildirIsAJobWithALedger() throws IOException {
    Object[] line = {
      "routes",
      "routes/mbox-to-maildir.yaml",
      "--set",
      "mbox=" + mbox(dir.resolve("my mail.mbox"), 1, 2),
      "--set",
      "maildir=" + dir.resolve("out")
    };

    assertThat(mailmend(line).expect(0).out()).containsPattern("changed +2\n");
    assertThat(mailmend(line).expect(0).out()).containsPattern("already there +2\n");
    assertThat(Stores.read(Format.MAILDIR, dir.resolve("out")).texts())
        .containsExactlyInAnyOrder(mended(1), mended(2));
  }

  @ParameterizedTest
  @CsvSource({"profile", "camel.component.mailmend.profile"})
  void mboxToMaildirTakesItsProfileEitherWay(String name) throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    mailmend(
            "routes",
            "routes/mbox-to-maildir.yaml",
            "--set=mbox=" + source,
            "--set=maildir=" + dir.resolve("out"),
            "--set=" + name + "=utf8")
        .expect(0);

    assertThat(Stores.read(Format.MAILDIR, dir.resolve("out")).texts())
        .singleElement()
        .asString()
        .doesNotContain("=?");
  }

  @Test
  void stockFileRouteMendsAndAFailedExchangeIsStatusOne() throws IOException {
    Stores.file(dir, "in/1.eml", crlf(faulty(1)));
    Stores.file(dir, "in/2.eml", faulty(2));
    Stores.file(dir, "out/2.eml", "taken");

    var result =
        mailmend(
            "routes",
            "routes/stock-file.yaml",
            "--set",
            "in=" + dir.resolve("in"),
            "--set",
            "out=" + dir.resolve("out"),
            "--stop-when-idle",
            "2s");

    assertThat(result.expect(1).err()).hasLineCount(1).contains("route stock-file", "2.eml");
    assertThat(Stores.tree(dir.resolve("out")))
        .isEqualTo(Map.of("1.eml", crlf(mended(1)), "2.eml", "taken"));
  }

  @Test
  void aValueThatNoRouteUsesIsRefused() {
    assertThat(mailmend("routes", "routes/mbox-to-maildir.yaml", "--set", "mbx=a").expect(64).err())
        .contains("no route has {{mbx}}");
  }

  @ParameterizedTest(name = "{2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mailmend-mbox:@/nothing           | 66 | no such file
          mailmend-mbox:{{where}}           | 64 | needs --set where=VALUE
          mailmend-mbox:@/in?sinse=2009     | 64 | sinse
          mailmend-mbox:@/in?since=soon     | 64 | option since: expected a date
          mailmend-imap://a@localhost?password=hunter2 | 64 | must not stand in a URI
          "[                                | 64 | line
          """)
  void aBadRouteGetsOneLine(String uri, int status, String cause) throws IOException {
    mbox(dir.resolve("in"), 1);
    String yaml =
        "- from:\n    uri: \""
            + uri.replace("@/", dir + "/")
            + "\"\n    steps:\n      - to: mailmend:normalise\n";

    var result = mailmend("routes", Files.writeString(dir.resolve("MY.ROUTE.YML"), yaml));

    assertThat(result.expect(status).err())
        .hasLineCount(1)
        .contains(cause)
        .doesNotContain("hunter2");
  }
}
