package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mended;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.ServerSetup;
import com.icegreen.greenmail.util.ServerSetupTest;
import dev.mailmend.job.Samples;
import dev.mailmend.store.Folder;
import dev.mailmend.store.imap.Fixtures;
import dev.mailmend.store.imap.ImapSink;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the files in routes/ as they are shipped, each twice, since a rerun must add nothing. */
class ExampleRoutesTest {
  private static final String SEPARATOR = "From a@example.org Tue Mar  3 10:15:00 2009\n";
  private static final String LARGE_BODY = "a long line\n".repeat(100_000);

  @RegisterExtension
  static final GreenMailExtension SERVER =
      new GreenMailExtension(
              new ServerSetup[] {patient(ServerSetupTest.IMAP), patient(ServerSetupTest.SMTP)})
          .withPerMethodLifecycle(false);

  @TempDir Path dir;

  static List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("routes"))) {
      return files.toList();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void eachFileStartsWithACommandThatFillsItsPlaceholders(Path file) throws IOException {
    String text = Files.readString(file);
    String comment = text.substring(0, text.indexOf("\n- "));

    assertThat(comment).contains("mailmend routes " + file.getFileName());
    assertThat(Pattern.compile("\\{\\{(\\w+)}}").matcher(text).results())
        .isNotEmpty()
        .allSatisfy(name -> assertThat(comment).contains(name.group(1) + "="));
  }

  @Test
  void aTagIsStrippedInAnyEncodingAndCanBeRestored() throws IOException {
    String[] originals = {
      message("Subject: [EXT] Lunch"),
      message("Subject: =?iso-8859-1?Q?=5BEXT=5D_Gr=FC=DFe?="),
      message("Subject: Re: [EXT] ${body} for $1, (T)"),
      message("Subject: [EXT]"),
      message("Comments: [EXT] no subject")
    };

    twice("strip-subject-tag", source(originals), dest(), "tag=[EXT]");

    assertThat(stored("out"))
        .containsExactlyInAnyOrder(
            message("Subject: Lunch"),
            message("Subject: " + Samples.MENDED),
            message("Subject: Re: ${body} for $1, (T)"),
            message("Subject:"),
            originals[4]);
    assertThat(restored()).containsExactlyInAnyOrder(originals);
  }

  @Test
  void fieldsAreDroppedAndCanBeRestored() throws IOException {
    String[] originals = {
      "X-Spam-Status: No,\n\tscore=1\nx-originating-ip: [192.0.2.1]\n" + faulty(1), faulty(2)
    };

    twice("drop-field", source(originals), dest(), "fields=X-Spam-*,X-Originating-IP");

    assertThat(stored("out")).containsExactlyInAnyOrder(mended(1), mended(2));
    assertThat(restored()).containsExactlyInAnyOrder(originals);
  }

  @Test
  void mailIsFiledByYearAndWithoutOneStaysInItsFolder() throws IOException {
    String lastSecond = "From a@example.org Fri Dec 31 23:59:59 2010\n";
    Stores.file(dir, "in/Sent", SEPARATOR + faulty(1) + "\n" + lastSecond + faulty(2) + "\n");
    Stores.file(dir, "in/Old", "From a@example.org\n" + faulty(3) + "\n");

    twice("file-by-year", "source=mbox:" + dir.resolve("in"), dest());

    assertThat(folders(Format.MAILDIR))
        .isEqualTo(
            Map.of(
                mended(1), "Archive/2009/Sent", mended(2), "Archive/2010/Sent", mended(3), "Old"));
  }

  @ParameterizedTest
  @EnumSource(names = {"MAILDIR", "MBOX"})
  void listMailIsFiledByItsIdAndAllOtherMailStillArrives(Format format) throws IOException {
    Map<String, String> expected =
        Map.of(
            message("List-Id: Developers <dev.example.org>"), "Lists/dev-example-org",
            message("list-id: \"a <b>\"\n <DEV.example.org>"), "Lists/dev-example-org",
            message("List-Id: bare.example.org"), "Lists/bare-example-org",
            message("List-Id: <a/../../${body}>"), "Lists/a-body-",
            message("List-Id: <..>"), "INBOX",
            message("List-Id:"), "INBOX",
            message("List-Id: <" + "x".repeat(300) + ">"), "INBOX",
            message("Subject: no list"), "INBOX");
    Path out = Files.createDirectory(dir.resolve("out"));

    twice(
        "file-by-list",
        source(expected.keySet().toArray(String[]::new)),
        "dest=" + (format == Format.MBOX ? "mbox:" : "maildir:") + out);

    assertThat(folders(format)).isEqualTo(expected);
  }

  @Test
  void onlyChangedMailReachesTheSecondStore() throws IOException {
    twice(
        "changed-to-second-store",
        source(faulty(1), mended(2)),
        dest(),
        "changed=maildir:" + dir.resolve("second"));

    assertThat(stored("out")).containsExactlyInAnyOrder(mended(1), mended(2));
    assertThat(stored("second")).containsExactly(mended(1));
  }

  @Test
  void theStockImapConsumerFeedsAStore() throws IOException {
    int port = SERVER.getImap().getPort();
    SERVER.setUser("ann", "secret");
    try (var sink = new ImapSink(Fixtures.location("ann", port), Fixtures.PASSWORD)) {
      sink.open(Folder.TOP).write(List.of(Fixtures.mail(crlf(faulty(1)))));
    }

    twice(
        "from-stock-imap",
        "server=imap://127.0.0.1:" + port,
        "user=ann",
        "MAILMEND_SOURCE_PASSWORD=secret",
        dest(),
        "--stop-when-idle=2s");

    assertThat(stored("out")).map(text -> text.replace("\r", "")).containsExactly(mended(1));
  }

  @Test
  void theStockSmtpProducerSendsOneNoticeForEachChangedMessage() throws Exception {
    twice(
        "to-stock-smtp",
        source(faulty(1), mended(2)),
        dest(),
        "server=smtp://127.0.0.1:" + SERVER.getSmtp().getPort(),
        "rcpt=bob+tag@notices.example",
        "from=postmaster@example.org");

    assertThat(stored("out")).containsExactlyInAnyOrder(mended(1), mended(2));
    var notices = SERVER.getReceivedMessagesForDomain("notices.example");
    assertThat(notices).hasSize(1);
    assertThat(notices[0].getHeader("To")).containsExactly("bob+tag@notices.example");
    assertThat(notices[0].getContent().toString().strip()).isEqualTo("INBOX 1: Grüße");
  }

  @Test
  void theStockFileConsumerFeedsAStore() throws IOException {
    Stores.file(dir, "in/1.eml", faulty(1));

    twice("from-stock-file", "in=" + dir.resolve("in"), dest(), "--stop-when-idle=1s");

    assertThat(stored("out")).containsExactly(mended(1));
  }

  @Test
  void theStockFileProducerGetsWholeMessagesOfAnySize() throws IOException {
    twice(
        "to-stock-file",
        source(faulty(1), faulty(2) + LARGE_BODY, faulty(3) + LARGE_BODY),
        "out=" + dir.resolve("out"));

    assertThat(Stores.tree(dir.resolve("out")).values())
        .map(text -> text.replace(LARGE_BODY, "large"))
        .containsExactlyInAnyOrder(mended(1), mended(2) + "large", mended(3) + "large");
  }

  /** Each setting is {@code NAME=VALUE} or a whole option. */
  private void twice(String route, String... settings) throws IOException {
    List<String> line = new ArrayList<>(List.of("routes", "routes/" + route + ".yaml"));
    for (String setting : settings) {
      line.add(setting.startsWith("--") ? setting : "--set=" + setting);
    }
    mailmend(line.toArray()).expect(0);
    Map<String, String> first = Stores.tree(dir.resolve("out"));
    mailmend(line.toArray()).expect(0);
    assertThat(Stores.tree(dir.resolve("out"))).isEqualTo(first);
  }

  private String source(String... messages) throws IOException {
    String mbox = SEPARATOR + String.join("\n" + SEPARATOR, messages) + "\n";
    return "source=mbox:" + Files.writeString(dir.resolve("in.mbox"), mbox, ISO_8859_1);
  }

  private String dest() {
    return "dest=maildir:" + dir.resolve("out");
  }

  private List<String> stored(String maildir) throws IOException {
    return Stores.read(Format.MAILDIR, dir.resolve(maildir)).texts();
  }

  private List<String> restored() throws IOException {
    mailmend("restore", dir.resolve("out"), "maildir:" + dir.resolve("back")).expect(0);
    return stored("back");
  }

  /** The folder of each message at the destination, by the message's text. */
  private Map<String, String> folders(Format format) throws IOException {
    Map<String, String> folders = new HashMap<>();
    for (var mail : Stores.read(format, dir.resolve("out")).mail) {
      assertThat(folders.put(Stores.text(mail), mail.folder().name())).isNull();
    }
    return folders;
  }

  private static String message(String field) {
    return "From: a@example.org\n" + field + "\n\nbody\n";
  }

  private static ServerSetup patient(ServerSetup kind) {
    ServerSetup setup = kind.dynamicPort();
    setup.setServerStartupTimeout(Fixtures.TIMEOUT.toMillis());
    return setup;
  }
}
