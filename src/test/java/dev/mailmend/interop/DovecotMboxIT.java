package dev.mailmend.interop;

import static dev.mailmend.store.local.Format.MAILDIR;
import static dev.mailmend.store.local.Format.MBOX;
import static dev.mailmend.store.local.Stores.mail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Dovecot serves the mboxes that mailmend writes, and mailmend reads those that Dovecot keeps. */
class DovecotMboxIT {
  @TempDir Path dir;

  @Test
  void keepsKeywordsBothWays() throws Exception {
    try (Dovecot dovecot =
        Dovecot.start("mail_location = mbox:~/Maildir", "mbox_lazy_writes = no")) {
      Path mboxes = dovecot.maildir("ann");
      try (FolderWriter writer = Stores.sink(MBOX, mboxes.resolve("inbox")).open(Folder.TOP)) {
        writer.write(List.of(mail(letter(1), "\\Seen"), mail(letter(2), "Early")));
        writer.write(List.of(mail(letter(3), "$Late Early \\Flagged")));
      }
      dovecot.adopt("ann");
      List<String> flags = List.of("\\Seen", "Early", "$Late Early \\Flagged");
      assertThat(served(dovecot, "first")).isEqualTo(flags);

      Stores.write(MBOX, mboxes.resolve("inbox"), mail(letter(4), "Added"));
      assertThat(served(dovecot, "second"))
          .startsWith(flags.toArray(String[]::new))
          .endsWith("Added");

      Path saved =
          Stores.file(
                  dir,
                  "saved/Saved",
                  "From a@b Thu Aug 22 12:36:23 2002\nX-Keywords: Own\n" + letter(5))
              .getParent();
      Stores.file(saved, "Empty", "");
      run("mbox:" + saved, dovecot.url("ann"));
      dovecot.awaitNoSession();
      Stores.Seen kept = Stores.read(MBOX, mboxes);
      assertThat(kept.flags())
          .containsExactlyInAnyOrder("\\Seen", "Early", "$Late Early \\Flagged", "Added", "Own");
      assertThat(Stores.source(MBOX, mboxes).folders())
          .map(Folder::name)
          .containsExactlyInAnyOrder("Empty", "Saved", "inbox");
    }
  }

  private List<String> served(Dovecot dovecot, String name)
      throws IOException, InterruptedException {
    run(dovecot.url("ann"), "maildir:" + dir.resolve(name));
    dovecot.awaitNoSession();
    return Stores.read(MAILDIR, dir.resolve(name)).flags();
  }

  private void run(String source, String dest) {
    new Cli()
        .env("MAILMEND_SOURCE_PASSWORD", Dovecot.PASSWORD)
        .env("MAILMEND_DEST_PASSWORD", Dovecot.PASSWORD)
        .run("run", source, dest, "--state", dir.resolve("state-" + dest.hashCode()))
        .expect(0);
  }

  private static String letter(int number) {
    return "Subject: " + number + "\n\nbody\n";
  }
}
