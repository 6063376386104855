package dev.mailmend.store.imap;

import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@code verify} against a server that shows less than it holds, or one mailbox for two folders.
 */
class VerifyAgainstServerTest {
  @AutoClose private final ScriptedServer server = new ScriptedServer();
  @TempDir Path dir;

  VerifyAgainstServerTest() throws IOException {}

  @Test
  void failsIfEitherSideCountsMoreThanItShows() throws IOException {
    Path source = mbox(dir.resolve("in.mbox"), 1);
    shows(mended(1));
    verify(source, account()).expect(0);

    server.holds(3);

    assertThat(verify(source, account()).expect(1).out())
        .contains("miscounted: INBOX: DEST counts 3 message(s) and showed 1");
    Path copy = dir.resolve("out.mbox");
    Cli.mailmend("run", source, copy).expect(0);
    assertThat(verify(account(), copy).expect(1).out()).containsPattern("unaccounted +2\n");
  }

  @Test
  void failsIfAMessageOfEitherSideIsUnreadableThoughTheRestIsThere() throws IOException {
    Path files = mbox(dir.resolve("in.mbox"), 1);
    shows(mended(1), "");

    assertThat(verify(files, account()).expect(1).out())
        .contains("unreadable: INBOX 2: at DEST")
        .containsPattern("verified +1\n");
    Path copy = dir.resolve("out.mbox");
    Cli.mailmend("run", files, copy).expect(0);
    assertThat(verify(account(), copy).expect(1).out())
        .contains("unreadable: INBOX 2")
        .containsPattern("verified +1\n");
  }

  @Test
  void oneCopyDoesNotStandForTheMessagesOfTwoFoldersThatShareItsMailbox() throws IOException {
    mbox(dir.resolve("in/INBOX"), 1);
    mbox(dir.resolve("in/Inbox"), 1);

    shows(mended(1));
    assertThat(verify(dir.resolve("in"), account()).expect(1).out())
        .containsPattern("verified +1\n")
        .containsPattern("missing +1\n");
    shows(mended(1), mended(1));
    assertThat(verify(dir.resolve("in"), account()).expect(0).out()).doesNotContain("extra");
  }

  @Test
  void saysThatTheNulsOfTextCannotBeCompared() throws IOException {
    Stores.file(dir, "in/1.eml", mended(1) + "a\0b\n");
    shows(mended(1) + "a\u0080b\n");

    assertThat(verify(dir.resolve("in"), account()).expect(0).out()).contains("come back as 0x80");
  }

  @Test
  void failsIfTheLastLineEndIsGone() throws IOException {
    shows(mended(1).stripTrailing());

    assertThat(verify(mbox(dir.resolve("in.mbox"), 1), account()).expect(1).out())
        .contains("last line end gone");
  }

  /** Every mailbox holds these messages. An empty one is listed, but its body never comes. */
  private void shows(String... messages) {
    List<String> lines = new ArrayList<>();
    for (int uid = 1; uid <= messages.length; uid++) {
      String text = crlf(messages[uid - 1]);
      String body = text.isEmpty() ? "" : " BODY[] {" + text.length() + "}\r\n" + text;
      int size = Math.max(1, text.length());
      lines.add("* %d FETCH (UID %1$d FLAGS () RFC822.SIZE %d%s)".formatted(uid, size, body));
    }
    lines.add("OK done");
    server.holds(messages.length).on("(UID )?FETCH", lines.toArray(String[]::new));
  }

  private String account() {
    return "imap://ann@127.0.0.1:" + server.location().port();
  }

  private Cli.Result verify(Object source, Object destination) {
    return new Cli()
        .env("XDG_STATE_HOME", dir.resolve("state"))
        .env("MAILMEND_SOURCE_PASSWORD", "secret")
        .env("MAILMEND_DEST_PASSWORD", "secret")
        .run("verify", source, destination, "--retries=0");
  }
}
