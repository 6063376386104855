package dev.mailmend.store.maildir;

import static dev.mailmend.store.local.Format.MAILDIR;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.mail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MaildirTest {
  private static final String MESSAGE = "Subject: s\r\n\nbody\n";

  @TempDir Path dir;

  @Test
  void readsFoldersFlagsKeywordsAndGzip() throws IOException {
    file(dir, "new/2.host", MESSAGE);
    file(dir, "cur/1.host,S=18:2,FSab", Stores.gzip(MESSAGE));
    file(dir, "tmp/3.host", "half");
    file(dir, "dovecot-keywords", "0 $Work\n");
    file(dir, ".Entw&APw-rfe.Alt/cur/4.host:2,DT", MESSAGE);
    file(dir, ".Büro/cur/5.host;2,R", MESSAGE);
    file(dir, "subscriptions", "V\t2\n\nEntw&APw-rfe\tAlt\n");

    Stores.Seen seen = Stores.read(MAILDIR, dir);
    assertThat(seen.texts()).hasSize(4).containsOnly(MESSAGE);
    assertThat(seen.folders()).containsExactly("INBOX", "INBOX", "Büro", "Entwürfe/Alt");
    assertThat(seen.flags())
        .containsExactly("$Work \\Flagged \\Seen unknown-1", "", "\\Answered", "\\Deleted \\Draft");
    assertThat(seen.mail)
        .extracting(one -> one.folder().subscribed())
        .containsExactly(false, false, false, true);
    assertThat(seen.mail.get(0).entry().key()).isEqualTo("1.host");
  }

  @Test
  void writesWhatDovecotReads() throws IOException {
    Folder folder = Folder.of(List.of("Entwürfe", "v1.2"));
    try (FolderWriter writer = Stores.sink(MAILDIR, dir).open(folder)) {
      assertThat(writer.created()).isTrue();
      writer.write(List.of(mail(MESSAGE, "\\Seen \\Answered $Work")));
    }
    String place = ".Entw&APw-rfe.v1%2E2";
    assertThat(Stores.tree(dir))
        .hasSize(4)
        .containsEntry("subscriptions", "Entw&APw-rfe.v1%2E2\n")
        .containsEntry(place + "/dovecot-keywords", "0 $Work\n")
        .containsKey(place + "/maildirfolder");
    assertThat(dir.resolve(place + "/cur").toFile().list()[0]).endsWith(",S=18,W=20:2,RSa");
  }

  @Test
  void changesOnlyTheFlagsThatChangedAtTheSource() throws IOException {
    file(dir, "cur/1.host,S=18:2,FPS", MESSAGE);
    FolderWriter.FlagChange change =
        new FolderWriter.FlagChange(Flags.parse("\\Seen"), Flags.parse("\\Answered Later"));
    try (FolderWriter writer = Stores.sink(MAILDIR, dir).open(Folder.TOP)) {
      assertThat(writer.changeFlags(Map.of("1.host", change, "gone", change))).isTrue();
    }
    assertThat(dir.resolve("cur").toFile().list()).containsExactly("1.host,S=18:2,FPRa");
  }

  @Test
  void followsAMessageThatAServerRenamesMeanwhile() throws IOException {
    file(dir, "cur/1:2,", MESSAGE);
    Path unseen = file(dir, "new/2", MESSAGE);
    List<String> flags = new ArrayList<>();
    Source source = Stores.source(MAILDIR, dir);
    source.read(
        source.folders().get(0),
        mail -> {
          flags.add(mail.entry().flags().toString());
          if (Files.exists(unseen)) {
            Files.move(unseen, dir.resolve("cur/2:2,S"));
          }
        });
    assertThat(flags).containsExactly("", "\\Seen");
  }

  @Test
  void keepsTheOrderOfDelivery() throws IOException {
    Mail[] group =
        IntStream.range(0, 30).mapToObj(n -> mail("Subject: " + n + "\n", "")).toArray(Mail[]::new);
    Stores.write(MAILDIR, dir, group);
    assertThat(Stores.read(MAILDIR, dir).texts())
        .isEqualTo(Stream.of(group).map(Stores::text).toList());
  }

  @Test
  void reportsMailThatItCannotUnpack() throws IOException {
    file(dir, "cur/1:2,", Stores.gzip(MESSAGE).substring(0, 15));
    file(dir, "cur/2:2,", "(\u00B5/\u00FD...");
    Stores.Seen seen = Stores.read(MAILDIR, dir);
    assertThat(seen.mail).isEmpty();
    assertThat(seen.remarks).hasSize(2).allMatch(remark -> remark.startsWith("unreadable"));
  }
}
