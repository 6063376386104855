package dev.mailmend.store.maildir;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.local.Format.MAILDIR;
import static dev.mailmend.store.local.Stores.file;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Folder;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A Maildir laid out as Courier's documents say; no Courier runs here. */
class CourierTest {
  private static final String FAULTY = "Subject: caf\u00C3\u00A9\n\nbody\n";
  private static final List<String> FLAGS = List.of("$Work Later \\Seen", "New", "");

  @TempDir Path dir;
  private Path top;

  @BeforeEach
  void makeMaildir() throws IOException {
    top = dir.resolve("courier");
    file(top, "cur/1.a,S=21:2,S", FAULTY);
    file(top, "cur/2.a:2,", FAULTY);
    file(top, "cur/3.a:2,", FAULTY);
    file(top, "courierimapkeywords/:list", "$Work\nLater\n\n1.a,S=21:0 1\n2.a:0\n3.a:1 9\n");
    file(top, "courierimapkeywords/.5.2.a", "Old\n");
    file(top, "courierimapkeywords/.12.2.a", "New\n");
    file(top, "courierimapkeywords/.12.3.a", "Old\n");
    file(top, "courierimapkeywords/3.a", "");
    file(top, "courierimapsubscribed", "INBOX\nINBOX.Sent\n");
    file(top, "maildirsize", "1000000S\n63 3\n");
    for (String folder : List.of("new", ".Sent/cur", ".Old/cur")) {
      Files.createDirectories(top.resolve(folder));
    }
  }

  @Test
  void readsKeywordsAndSubscriptions() throws IOException {
    assertThat(Stores.read(MAILDIR, top).flags()).isEqualTo(FLAGS);
    assertThat(Stores.source(MAILDIR, top).folders())
        .filteredOn(Folder::subscribed)
        .map(Folder::name)
        .containsExactly("INBOX", "Sent");
  }

  @Test
  void keepsKeywordsAndQuotaInPlace() throws IOException {
    mailmend("run", "--in-place", top).expect(0);
    assertThat(Stores.read(MAILDIR, top).flags()).isEqualTo(FLAGS);
    assertQuotaIsRight();
  }

  @Test
  void writesInCouriersOwnForms() throws IOException {
    String entry = "From a@b Thu Aug 22 12:36:23 2002\nX-Keywords: %s\n" + FAULTY;
    for (String keywords : List.of("One Two", "Three Two")) {
      file(dir, "in/Lists", entry.formatted(keywords));
      mailmend("run", "mbox:" + dir.resolve("in"), "maildir:" + top).expect(0);
      assertThat(Stores.read(MAILDIR, top).flags()).hasSize(4).endsWith(keywords);
    }
    assertThat(top.resolve("courierimapsubscribed")).hasContent("INBOX\nINBOX.Sent\nINBOX.Lists");
    assertThat(Stores.tree(top).keySet())
        .noneMatch(name -> name.matches(".*(dovecot|subscriptions).*"));
    assertQuotaIsRight();
  }

  private void assertQuotaIsRight() throws IOException {
    List<String> texts = Stores.read(MAILDIR, top).texts();
    List<String[]> lines =
        Stores.text(top.resolve("maildirsize"))
            .lines()
            .skip(1)
            .map(line -> line.split(" "))
            .toList();
    assertThat(lines.stream().mapToInt(line -> Integer.parseInt(line[0])).sum())
        .isEqualTo(String.join("", texts).length());
    assertThat(lines.stream().mapToInt(line -> Integer.parseInt(line[1])).sum())
        .isEqualTo(texts.size());
  }
}
