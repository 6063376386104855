package dev.mailmend.interop;

import static dev.mailmend.job.Samples.faulty;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.job.Samples;
import dev.mailmend.store.local.Stores;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerifyIT {
  @TempDir Path dir;

  @Test
  void provesAMigrationToBetweenAndFromServers() throws Exception {
    Path in = dir.resolve("in");
    Samples.mbox(in.resolve("INBOX"), 1, 1, 2);
    String odd = "From a Tue Mar  3 10:15:00 2009\nStatus: RO\n" + faulty(3) + "nul \0 cr\r\r\nend";
    Files.writeString(in.resolve("Work"), odd, ISO_8859_1);
    Cli cli =
        new Cli()
            .env("XDG_STATE_HOME", dir.resolve("state"))
            .env("MAILMEND_SOURCE_PASSWORD", Dovecot.PASSWORD)
            .env("MAILMEND_DEST_PASSWORD", Dovecot.PASSWORD);
    try (Dovecot server = Dovecot.start()) {
      Object[] stops = {in, server.url("ann"), server.url("bob"), "mbox:" + dir.resolve("back")};
      for (int i = 1; i < stops.length; i++) {
        cli.run("run", stops[i - 1], stops[i]).expect(0);
        assertThat(cli.run("verify", stops[i - 1], stops[i]).expect(0).out())
            .containsPattern("verified +4\n")
            .doesNotContain("extra", "flags", "arrival");
      }
      cli.run("check", server.url("bob")).expect(0);

      Samples.mbox(in.resolve("New"), 4);
      assertThat(cli.run("verify", in, server.url("bob")).expect(1).out())
          .contains("missing: New 1");
      assertThat(server.maildir("bob").resolve(".New")).doesNotExist();
    }
  }

  @Test
  void wantsTheBytesOfABinaryPartAndACopyThatIsNotMarkedDeleted() throws Exception {
    String head = "Subject: image\nContent-Type: image/png\nContent-Transfer-Encoding: %s\n\n";
    String data = "PNG\r\n\n\0.";
    Path in =
        Stores.file(dir, "in/cur/1:2,", head.formatted("binary") + data).getParent().getParent();
    String encoded = Base64.getEncoder().encodeToString(data.getBytes(ISO_8859_1));
    Cli cli =
        new Cli()
            .env("XDG_STATE_HOME", dir.resolve("state"))
            .env("MAILMEND_DEST_PASSWORD", Dovecot.PASSWORD);
    try (Dovecot server = Dovecot.start()) {
      Stores.file(server.maildir("whole"), "cur/1:2,", head.formatted("base64") + encoded + "\n");
      Stores.file(
          server.maildir("deleted"), "cur/1:2,T", head.formatted("base64") + encoded + "\n");
      Stores.file(server.maildir("altered"), "cur/1:2,", head.formatted("binary") + data);
      for (String user : List.of("whole", "deleted", "altered")) {
        server.adopt(user);
      }

      cli.run("verify", in, server.url("whole")).expect(0);
      assertThat(cli.run("verify", in, server.url("deleted")).expect(1).out())
          .contains("marked deleted");
      assertThat(cli.run("verify", in, server.url("altered")).expect(1).out()).contains(": body");
    }
  }

  @Test
  void needsNoMemoryForTheNumberOfMessages() throws Exception {
    Path archive = Samples.mboxUpTo(dir.resolve("in.mbox"), 40_000);
    Path copy = dir.resolve("out.mbox");
    Path half = Samples.mboxUpTo(dir.resolve("half.mbox"), 20_000);
    Cli.mailmend("run", half, copy, "--profile=utf8").expect(0);

    var result = new Mailmend(dir).jvm("-Xmx24m").run("verify", archive, copy, "--json");

    assertThat(result.expect(1).out()).contains("\"verified\":20000,\"missing\":20000");
  }
}
