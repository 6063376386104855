package dev.mailmend.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.interop.Dovecot;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The golden jobs between local stores, and to SMTP. */
class UpgradeTest extends UpgradeScenarios {
  @Override
  Stream<String> jobs() {
    return Stream.of(
        "mbox-mbox",
        "mbox-maildir",
        "maildir-eml",
        "maildir-maildir",
        "eml-mbox",
        "eml-eml",
        "mbox-smtp",
        "maildir-smtp",
        "killed-mbox-maildir",
        "killed-maildir-mbox",
        "killed-mbox-eml",
        "killed-mbox-smtp");
  }

  /** The release named a folder after its whole path, and read one kind of store only. */
  @Test
  void aJobOfTheReleaseKeepsItsWayOfNamingFoldersInEveryLaterRun(@TempDir Path top)
      throws Exception {
    try (GoldenJob job = new GoldenJob("mbox-maildir", top, null)) {
      String message = "Subject: later\n\ntext\n";
      Stores.file(job.source().top(), "Sent/mbox", "From a@b Thu Aug 22 12:36:23 2002\n" + message);
      Stores.file(job.source().top(), "Saved/a.eml", message);
      job.run().expect(0);
      job.run().expect(0);
      job.verify().expect(0);
      assertThat(Stores.read(Format.MAILDIR, job.dest().top()).folders())
          .hasSize(GoldenJob.ALL.size() + 2)
          .contains("Sent/mbox", "Saved");
    }
  }

  @Override
  Dovecot dovecot() {
    return null;
  }
}
