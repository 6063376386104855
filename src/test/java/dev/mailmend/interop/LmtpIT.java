package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.job.Samples;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run} into the Unix socket of a real Dovecot. */
class LmtpIT {
  @Test
  void deliversToEachRecipientOnce(@TempDir Path scratch) throws Exception {
    Path source = Files.createDirectory(scratch.resolve("in"));
    String beyondTheSocketsBuffer = (".".repeat(70) + "\n").repeat(30_000);
    Files.writeString(source.resolve("1.eml"), Samples.faulty(1), ISO_8859_1);
    Files.writeString(source.resolve("2.eml"), "Subject: large\n\n" + beyondTheSocketsBuffer);

    try (Dovecot dovecot =
        Dovecot.start("protocols = imap lmtp", "postmaster_address = postmaster@dest.test")) {
      Object[] run = {
        "run",
        source,
        "lmtp+unix:" + dovecot.socket("lmtp"),
        "--rcpt=ann@dest.test",
        "--rcpt=bob@dest.test",
        "--state=" + scratch.resolve("state")
      };
      Cli.mailmend(run).expect(0);
      Cli.mailmend(run).expect(0);

      for (String user : List.of("ann@dest.test", "bob@dest.test")) {
        assertThat(Postfix.messagesIn(dovecot.maildir(user)))
            .hasSize(2)
            .anyMatch(copy -> copy.endsWith(Samples.mended(1)))
            .anyMatch(copy -> copy.endsWith("\n\n" + beyondTheSocketsBuffer));
      }
    }
  }
}
