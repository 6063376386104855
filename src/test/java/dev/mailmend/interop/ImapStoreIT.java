package dev.mailmend.interop;

import static dev.mailmend.store.imap.Fixtures.PASSWORD;
import static dev.mailmend.store.imap.Fixtures.assertFails;
import static dev.mailmend.store.imap.Fixtures.folder;
import static dev.mailmend.store.imap.Fixtures.mail;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.StoreException.Kind;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.TemporaryFile;
import dev.mailmend.store.imap.Fixtures;
import dev.mailmend.store.imap.Fixtures.Seen;
import dev.mailmend.store.imap.ImapSink;
import dev.mailmend.store.imap.ImapSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The IMAP source and sink alone, against Dovecot in several guises. */
class ImapStoreIT {
  private static final String BARE = "imap_capability = IMAP4rev1";

  @AutoClose private Dovecot dovecot;
  @AutoClose private ImapSource source;
  @AutoClose private ImapSink sink;

  private void start(String... settings) throws Exception {
    dovecot = Dovecot.start(settings);
    source = new ImapSource(Fixtures.location("ann", dovecot.port()), PASSWORD);
    sink = new ImapSink(Fixtures.location("ann", dovecot.port()), PASSWORD);
  }

  private static String text(Object subject) {
    return "Subject: " + subject + "\r\n\r\nbody\r\n";
  }

  private List<Path> files(String part) throws IOException {
    try (Stream<Path> files = Files.list(dovecot.maildir("ann").resolve(part))) {
      return files.toList();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        BARE,
        "namespace inbox {\n inbox = yes\n prefix = INBOX.\n}",
        "namespace inbox {\n inbox = yes\n separator = /\n}",
        "mail_location = sdbox:~/dbox",
        "mail_location = mbox:~/mail:LAYOUT=maildir++"
      })
  void everyFolderKeepsItsOwnMail(String setting) throws Exception {
    start(setting);
    List<Folder> folders =
        Stream.of(
                "",
                "INBOX|sub",
                "sub",
                "Entwürfe|日本語",
                "R&D",
                "a.b",
                "a/b",
                "a|b",
                "a_b",
                "~x",
                "..",
                "100% \"*\" \\",
                "a\r\nb")
            .map(name -> name.isEmpty() ? Folder.TOP : folder(name.split("\\|")))
            .toList();
    Instant arrival = Instant.parse("2001-02-03T04:05:06Z");
    Flags flags = Flags.parse("\\Seen \\Deleted $Work");

    for (int i = 0; i < folders.size(); i++) {
      assertThat(
              sink.open(folders.get(i))
                  .write(List.of(mail(text(i), arrival, flags), mail(text(i)))))
          .containsExactly(new Outcome.Stored("1"), new Outcome.Stored("2"));
    }

    for (int i = 0; i < folders.size(); i++) {
      var seen = new Seen();
      sink.read(folders.get(i), seen);
      assertThat(seen.texts).as(folders.get(i).name()).containsExactly(text(i), text(i));
      assertThat(seen.entries.get(0))
          .isEqualTo(new Entry("1", "1", text(i).length(), flags, arrival));
      assertThat(sink.open(folders.get(i)).created()).isFalse();
    }
    assertThat(source.folders())
        .filteredOn(Folder::subscribed)
        .hasSameSizeAs(folders)
        .map(Folder::name)
        .contains("INBOX", "INBOX/sub", "Entwürfe/日本語", "R&D");
  }

  @Test
  void dovecotAltersOnlyDoubledCr() throws Exception {
    start();
    String large = text("x") + "é\rbare CR\r\n".repeat(500_000) + "no end";

    sink.open(Folder.TOP).write(List.of(mail(large), mail("a: \0\200\n\nb\r\r\n")));

    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly(large, "a: \0\200\r\n\r\nb\r\n");
  }

  private static String multipart(String... parts) {
    return "MIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n"
        + String.join("\r\n--b\r\n", parts)
        + "\r\n--b--\r\n";
  }

  private static String part(String type, String encoding, String data) {
    return "Content-Type: "
        + type
        + "\r\nContent-Transfer-Encoding: "
        + encoding
        + "\r\n\r\n"
        + data;
  }

  @Test
  void nulComesBackBesideEncodedParts() throws Exception {
    start();
    String text =
        multipart(
            part("a/b", "base64", "AIAAgA=="),
            part("text/plain", "8bit", "\200a\0b"),
            part("text/plain", "quoted-printable", "=00=80"),
            part("a/b", "8bit", "\0\200".repeat(700_000)));

    sink.open(Folder.TOP).write(List.of(mail(text(1)), mail(text), mail(text(3))));

    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly(text(1), text, text(3));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 19, 200})
  void binaryPartIsStoredInTheFormThatTheSinkForetells(int repeats) throws Exception {
    start();
    String data = "\0\n\r".repeat(repeats);
    List<Mail> mails =
        List.of(mail(multipart(part("a/b", "binary", data))), mail(part("a/b", "binary", data)));

    assertThat(sink.open(Folder.TOP).write(mails)).allMatch(Outcome.Stored.class::isInstance);

    List<String> foretold = new ArrayList<>();
    for (Mail mail : mails) {
      try (var form = TemporaryFile.writtenBy(sink.recodings(mail.content()).get(0))) {
        foretold.add(new String(form.open().readAllBytes(), ISO_8859_1));
      }
    }
    assertThat(Seen.in(source, Folder.TOP).texts).isEqualTo(foretold);
    assertThat(foretold.get(0).replace("\r\n", ""))
        .contains(Base64.getEncoder().encodeToString(data.getBytes(ISO_8859_1)));
  }

  @Test
  void copyThatDovecotSpoilsIsRemoved() throws Exception {
    start();
    // Dovecot labels the attached message base64, and leaves its bytes as they are.
    String text = multipart(part("message/rfc822", "binary", part("a/b", "binary", "\0\n")));

    List<Outcome> outcomes = sink.open(Folder.TOP).write(List.of(mail(text), mail(text(2))));

    assertThat(outcomes.get(0).toString()).contains("Refused", "altered", "removed");
    assertThat(Seen.in(source, Folder.TOP).texts).containsExactly(text(2));
  }

  @Test
  void unlistedNamespaceIsReadAndItsAliasIsNot() throws Exception {
    String namespace = "namespace %s {\n separator = /\n prefix = %<s/\n list = no\n %s\n}";
    start(
        "namespace inbox {\n inbox = yes\n separator = /\n}",
        namespace.formatted("attic", "location = maildir:~/Attic"),
        namespace.formatted("alias", "alias_for ="));
    sink.open(folder("Work")).write(List.of(mail(text(1))));
    sink.open(folder("attic", "Work")).write(List.of(mail(text(2))));

    assertThat(source.folders()).map(Folder::name).containsExactly("INBOX", "Work", "attic/Work");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", BARE})
  void refusalsAreToldApart(String setting) throws Exception {
    start(setting, Dovecot.quota("quota_rule = *:messages=5", "quota_max_mail_size = 1k"));
    FolderWriter writer = sink.open(Folder.TOP);

    List<Outcome> outcomes =
        writer.write(
            List.of(
                mail(text(1)), mail(text("x".repeat(2000))), mail(text(2), "k".repeat(99), "ok")));

    assertThat(outcomes.get(1).toString()).contains("Refused", "larger than the maximum");
    Seen seen = Seen.in(source, Folder.TOP);
    assertThat(seen.texts).containsExactly(text(1), text(2));
    assertThat(seen.entries.get(1).flags()).hasToString("ok");
    assertFails(Kind.IO, () -> writer.write(Stream.generate(() -> mail(text(3))).limit(9).toList()))
        .hasMessageContaining("quota");
  }

  @Test
  void flagsSetAtTheDestinationStay() throws Exception {
    start(BARE);
    FolderWriter writer = sink.open(Folder.TOP);
    writer.write(List.of(mail(text(1), "\\Seen", "theirs", "\\Deleted")));
    var change = new FolderWriter.FlagChange(Flags.parse("\\Seen"), Flags.parse("\\Flagged"));

    writer.changeFlags(Map.of("1", change, "77", change));
    writer.write(List.of(mail(text(2))));

    assertThat(Seen.in(source, Folder.TOP).entries)
        .map(entry -> entry.flags().toString())
        .containsExactly("\\Deleted \\Flagged theirs", "");
  }

  @Test
  void expungesDuringAPassSkipNothingElse() throws Exception {
    start("mail_fsync = never");
    List<String> all = IntStream.range(0, 3500).mapToObj(ImapStoreIT::text).toList();
    sink.open(Folder.TOP).write(all.stream().map(text -> mail(text, "\\Seen")).toList());
    List<String> left = new ArrayList<>(all);
    var seen =
        new Seen() {
          @Override
          public void accept(Mail mail) throws IOException {
            super.accept(mail);
            if (texts.size() == 1) {
              for (Path file : files("cur")) {
                String text = Files.readString(file).replace("\n", "\r\n");
                if (all.indexOf(text) % 3 != 0) {
                  Files.delete(file);
                  left.remove(text);
                }
              }
            }
          }
        };

    assertThat(source.read(Folder.TOP, seen)).isEqualTo(seen.texts.size());

    assertThat(seen.texts).doesNotHaveDuplicates().containsSubsequence(left);
    assertThat(seen.unreadable).isEmpty();
  }

  @ParameterizedTest(name = "size in the file name: {0}")
  @ValueSource(strings = {"", ",S=17,W=20"})
  void unreadableFileStopsNoOtherMessage(String sizes) throws Exception {
    start();
    Path cur = Files.createDirectories(dovecot.maildir("ann").resolve("cur"));
    for (int i = 1; i <= 3; i++) {
      Files.writeString(cur.resolve(i + sizes + ":2,"), text(i).replace("\r", ""));
    }
    Files.setPosixFilePermissions(cur.resolve(2 + sizes + ":2,"), Set.of());
    dovecot.adopt("ann");

    Seen seen = Seen.in(source, Folder.TOP);

    assertThat(seen.texts).containsExactly(text(1), text(3));
    assertThat(seen.unreadable).singleElement().asString().startsWith("2: ");
  }
}
