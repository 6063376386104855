package dev.mailmend.store.registry;

import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.mail;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.StoreException;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Sink;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class LocalStoresTest {
  private static final String MESSAGE = "Subject: s\n\nbody\n";
  private static final String ENTRY = "From a@b Thu Aug 22 12:36:23 2002\n" + MESSAGE + "\n";

  @TempDir Path dir;

  @BeforeEach
  void layOut() throws IOException {
    file(dir, "one.eml", ENTRY);
    file(dir, "plain", MESSAGE);
    file(dir, "saved/a.eml", MESSAGE);
    file(dir, "box", ENTRY + ENTRY);
    file(dir, "box.gz", Stores.gzip(ENTRY));
    file(dir, "wide.mbox", new String(("\uFEFF" + ENTRY).getBytes(UTF_16LE), ISO_8859_1));
    file(dir, "mac.mbox", ENTRY.replace('\n', '\r'));
    file(dir, "outlook.pst", "!BDN....");
    file(dir, "md/cur/1:2,", MESSAGE);
    file(dir, "mbsync/INBOX/cur/1:2,", MESSAGE);
    file(dir, "tb/Inbox", ENTRY);
    file(dir, "tb/Inbox.msf", "// <!-- <mdb:mork");
    file(dir, "corpus/new/0001.7c53336b", ENTRY);
    Files.createDirectory(dir.resolve("empty"));
  }

  @ParameterizedTest
  @CsvSource({
    "one.eml, EML",
    "plain, EML",
    "box, MBOX",
    "box.gz, MBOX",
    "wide.mbox, MBOX",
    "md, MAILDIR",
    "mbsync, MAILDIR",
    "tb, MBOX",
    "corpus, EML",
    "empty,",
    "missing,"
  })
  void tellsTheFormat(String name, Format format) {
    assertThat(Format.detect(dir.resolve(name))).isEqualTo(Optional.ofNullable(format));
  }

  @ParameterizedTest
  @CsvSource({
    "MBOX, missing, MISSING, no such file",
    "MBOX, md, USAGE, did you mean maildir:",
    "MBOX, saved, USAGE, did you mean eml:",
    "MBOX, plain, USAGE, did you mean eml:",
    "MBOX, outlook.pst, USAGE, Outlook",
    "EML, box, USAGE, did you mean mbox:",
    "EML, md, USAGE, did you mean maildir:",
    "MAILDIR, box, USAGE, did you mean mbox:",
    "MAILDIR, tb, USAGE, did you mean mbox:"
  })
  void saysWhyASourceCannotBeRead(
      Format format, String name, StoreException.Kind kind, String cause) {
    assertThatThrownBy(() -> Stores.source(format, dir.resolve(name)))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(StoreException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }

  @ParameterizedTest
  @EnumSource
  void anyFolderNameStaysInsideAndComesBack(Format format) throws IOException {
    List<String> names =
        List.of(
            "..",
            ".",
            "",
            "%",
            "a/b",
            "a%2Fb",
            "/etc",
            "a.b",
            ".hidden",
            "nul\0",
            "line\nend",
            "cur",
            "Entwürfe",
            "受信箱",
            "R&D",
            "100%",
            "x.sbd",
            "x.mbox",
            "x.msf",
            "x.eml",
            "x.lock",
            "~x",
            "x.mailmend",
            "x",
            "a\\b");
    List<Folder> folders =
        new ArrayList<>(List.of(Folder.of(List.of("a")), Folder.of(List.of("a", "b"))));
    names.forEach(name -> folders.add(Folder.of(List.of(name))));
    folders.add(Folder.of(List.of("..", "..")));
    Path dest = dir.resolve("empty/dest");
    fill(format, dest, folders);

    assertThat(dest.getParent().toFile().list()).containsExactly("dest");
    assertThat(Stores.read(format, dest).mail.stream().map(mail -> mail.folder().path()))
        .containsExactlyInAnyOrderElementsOf(folders.stream().map(Folder::path).toList());
  }

  @ParameterizedTest
  @EnumSource
  void foldersWithOverlongOrReservedNamesStayApart(Format format) throws IOException {
    List<Folder> folders =
        Stream.of("ü".repeat(300) + "1", "ü".repeat(300) + "2", "INBOX")
            .map(name -> Folder.of(List.of(name)))
            .collect(Collectors.toList());
    folders.add(Folder.TOP);
    Sink sink = fill(format, dir.resolve("dest"), folders);

    for (Folder folder : folders) {
      Stores.Seen seen = new Stores.Seen();
      sink.read(folder, seen);
      assertThat(seen.texts()).containsExactly(MESSAGE);
    }
  }

  @ParameterizedTest
  @EnumSource
  void newMailIsPrivateAndKeepsItsArrivalTimeAndId(Format format) throws IOException {
    Path dest = dir.resolve("empty/dest");
    Mail mail = mail(MESSAGE, "");
    List<Outcome> outcomes = Stores.write(format, dest, mail, mail);

    List<Mail> stored = Stores.read(format, dest).mail;
    assertThat(stored)
        .extracting(one -> one.entry().arrival())
        .containsOnly(mail.entry().arrival());
    assertThat(stored.stream().<Outcome>map(one -> new Outcome.Stored(one.entry().id())))
        .containsExactlyElementsOf(outcomes);
    try (Stream<Path> all = Files.walk(dest)) {
      for (Path path : all.toList()) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
            .endsWith("------");
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFailedWriteLeavesNothingHalfDone(Format format) throws IOException {
    Path dest = dir.resolve("empty/dest");
    Stores.write(format, dest, mail(MESSAGE, ""));
    Map<String, String> before = Stores.tree(dest.getParent());
    InputStream failing =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw new IOException("No space left on device");
          }

          @Override
          public int read(byte[] bytes, int offset, int length) throws IOException {
            return read();
          }
        };
    Content broken =
        new StreamedContent(
            3_000_000,
            () -> new SequenceInputStream(new ByteArrayInputStream(new byte[2_000_000]), failing));

    assertThatThrownBy(() -> Stores.write(format, dest, mail(MESSAGE, "").with(broken)))
        .hasMessageEndingWith("dest: No space left on device; make room and run again");
    assertThat(Stores.tree(dest.getParent())).isEqualTo(before);
  }

  @ParameterizedTest
  @EnumSource
  void streamsAMessageLargerThanMemoryHolds(Format format) throws IOException {
    String large = "Subject: s\n\n" + "From x\n>>From y\nplain\n".repeat(120_000);
    file(dir, "large/a.eml", large);
    Stores.copy(Format.EML, dir.resolve("large"), format, dir.resolve("dest"));
    assertThat(Stores.read(format, dir.resolve("dest")).texts().equals(List.of(large))).isTrue();
  }

  private static Sink fill(Format format, Path dest, List<Folder> folders) throws IOException {
    Sink sink = Stores.sink(format, dest, folders.toArray(Folder[]::new));
    for (Folder folder : folders) {
      try (FolderWriter writer = sink.open(folder)) {
        writer.write(List.of(mail(MESSAGE, "")));
      }
    }
    return sink;
  }
}
