package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.content.Digests;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManifestTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String FAULTY =
      "Message-ID: <1@b>\nFrom: a@b\nDate: 1 Aug 2002 10:00 +0000\nSubject: =1+\"caf\u00C3\u00A9\",\n x\n\nbody\n";
  private static final String TWIN = "Subject: twin\n\nbody\n";
  private static final String DELETED = "X-Status: D\nSubject: old\n\nbody\n";

  @TempDir Path dir;
  private Path source;
  private Path manifest;

  @BeforeEach
  void makeSource() throws IOException {
    source = file(dir, "in.mbox", mbox(FAULTY, TWIN, TWIN, DELETED));
    manifest = dir.resolve("manifest.csv");
  }

  @Test
  void hasOneRowForEachMessageAcrossReruns() throws IOException {
    run("--skip-deleted", "--map", "INBOX=Old", "--manifest", manifest);
    assertThat(column("result")).containsExactly("delivered", "delivered", "delivered", "left out");
    var copy = Stores.read(Format.MAILDIR, dir.resolve("out")).mail.get(0);
    List<String> first =
        List.of(
            "INBOX",
            "1",
            "Old",
            copy.entry().id(),
            "<1@b>",
            "1 Aug 2002 10:00 +0000",
            "a@b",
            "'=1+\"café\", x",
            "" + FAULTY.length(),
            sha256(FAULTY),
            sha256(Stores.text(copy)),
            "delivered");
    assertThat(rows().get(0)).containsExactlyElementsOf(first);

    Files.delete(manifest);
    file(dir, "in.mbox", mbox(TWIN, DELETED, TWIN, TWIN));
    run("--map", "INBOX=Old", "--manifest", manifest);
    assertThat(column("result")).hasSize(5).containsOnly("delivered");
    assertThat(rows().get(0)).containsExactlyElementsOf(first);
  }

  @Test
  void describesMailThatAnEarlierRunDelivered() throws IOException {
    run();
    for (int run = 0; run < 2; run++) {
      assertThat(run("--manifest", manifest, "--json").out()).contains("\"already_there\":4");
      assertThat(column("result")).hasSize(4).containsOnly("already there");
      assertThat(column("sha256_before")).startsWith(sha256(FAULTY), sha256(TWIN));
      assertThat(column("dest_message")).doesNotContain("").doesNotHaveDuplicates();
    }
    Files.delete(dir.resolve("out.mailmend/ledger.db"));
    run("--manifest", manifest);
    assertThat(column("sha256_after")).hasSize(4).doesNotContain("");
  }

  @Test
  void namesMailThatFailedUntilItArrives() throws IOException {
    source = dir.resolve("in");
    file(source, "cur/1.a:2,", FAULTY.replace("body", "\u00FF"));
    file(source, "cur/2.a:2,", "\u001F\u008B");
    Path wide = file(dir, "wide.mbox", FROM.replace("", "\0").substring(1));
    mailmend("run", "maildir:" + source, wide, "--manifest", manifest).expect(1);
    assertThat(column("result")).containsExactlyInAnyOrder("set aside", "unreadable");

    Files.delete(wide);
    file(source, "cur/2.a:2,", TWIN);
    mailmend("run", "maildir:" + source, wide, "--manifest", manifest).expect(0);
    assertThat(column("result")).containsExactly("delivered", "delivered");
  }

  @Test
  void keepsTheOriginalsDigestInPlace() throws IOException {
    for (int run = 0; run < 2; run++) {
      mailmend("run", "--in-place", source, "--manifest", manifest).expect(0);
      assertThat(column("result"))
          .containsExactly("delivered", "already there", "already there", "already there");
      assertThat(column("sha256_before")).startsWith(sha256(FAULTY));
    }
  }

  @Test
  void overwritesNothingElse() throws IOException {
    assertThat(mailmend("run", source, dir.resolve("out"), "--manifest", source).expect(64).err())
        .contains("is no manifest");
    assertThat(Stores.tree(dir)).containsOnlyKeys("in.mbox");
  }

  private Cli.Result run(Object... options) {
    List<Object> command = new ArrayList<>(List.of("run", source, "maildir:" + dir.resolve("out")));
    command.addAll(List.of(options));
    return mailmend(command.toArray()).expect(0);
  }

  private List<CSVRecord> rows() throws IOException {
    String text = Files.readString(manifest).substring(1);
    return CSVFormat.RFC4180.builder().setHeader().get().parse(new StringReader(text)).getRecords();
  }

  private List<String> column(String name) throws IOException {
    return rows().stream().map(row -> row.get(name)).toList();
  }

  private static String mbox(String... messages) {
    return FROM + String.join("\n" + FROM, messages) + "\n";
  }

  private static String sha256(String message) {
    return HexFormat.of().formatHex(Digests.sha256().digest(message.getBytes(ISO_8859_1)));
  }
}
