package dev.mailmend.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What release a6dff3e left of an mbox that is split otherwise today. */
class ResplitTest {
  @TempDir Path dir;

  /** The third and fourth of the release's entries are the two pieces of message c. */
  @ParameterizedTest
  @CsvSource({"8, '', ''", "4, '', defg", "3, '', cdefg", "8, hi, hi"})
  void sendsOnlyWhatTheReleaseHadNotDelivered(int delivered, String added, String names)
      throws Exception {
    Path source = Stores.file(dir, "in.mbox", "From a@b Thu Aug 22 12:36:23 2002\nTo: a@b\n");
    Path dest = dir.resolve("out");
    new Cli().run("run", source, "maildir:" + dest).expect(0);
    try (Connection ledger = GoldenJob.connect(dir.resolve("out.mailmend/ledger.db"));
        PreparedStatement row =
            ledger.prepareStatement(
                "INSERT INTO messages (folder, pass, key, target_id, flags) SELECT id, pass, ?1, ?1, '' FROM folders")) {
      for (String key : Files.readAllLines(golden("resplit.keys")).subList(0, delivered)) {
        row.setString(1, key);
        row.executeUpdate();
      }
    }
    String mbox = Stores.text(golden("resplit.mbox"));
    for (String name : added.chars().mapToObj(Character::toString).toList()) {
      mbox = mbox.stripTrailing() + "\nFrom \nFrom: a@b\nMessage-ID: <" + name + "@b>\n\ntext\n";
    }
    Stores.file(dir, "in.mbox", mbox);
    for (int run = 0; run < 2; run++) {
      new Cli().run("run", source, "maildir:" + dest).expect(0);
      List<String> texts = Stores.read(Format.MAILDIR, dest).texts();
      assertThat(texts).hasSize(1 + names.length());
      names
          .chars()
          .forEach(
              name -> assertThat(texts).anyMatch(text -> text.contains("<" + (char) name + "@")));
    }
  }

  @Test
  void restoresWhatTheReleaseMended() throws IOException {
    Path back = dir.resolve("back.mbox");
    new Cli()
        .run("restore", golden("resplit-mended.mbox"), back, "--changes", golden("resplit.jsonl"))
        .expect(0);
    assertThat(back).hasSameBinaryContentAs(golden("resplit.mbox"));
  }

  private Path golden(String name) throws IOException {
    try (InputStream in =
        getClass().getResourceAsStream("/dev/mailmend/store/mbox/a6dff3e/" + name)) {
      return Files.write(dir.resolve(name), in.readAllBytes());
    }
  }
}
