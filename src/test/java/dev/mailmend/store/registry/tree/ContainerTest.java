package dev.mailmend.store.registry.tree;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.registry.tree.SampleTrees.SEPARATOR;
import static dev.mailmend.store.registry.tree.SampleTrees.failures;
import static dev.mailmend.store.registry.tree.SampleTrees.files;
import static dev.mailmend.store.registry.tree.SampleTrees.letter;
import static dev.mailmend.store.registry.tree.SampleTrees.mbox;
import static dev.mailmend.store.registry.tree.SampleTrees.places;
import static dev.mailmend.store.registry.tree.SampleTrees.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.container.StreamCursors;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.tree.SampleTrees.Packing;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ContainerTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, Entwürfe/受信箱",
    "IBM437, Entwürfe/Gelöschte Objekte",
    "IBM850, Éléments envoyés/Año",
    "windows-1252, Entwürfe/Boîte",
    "IBM866, Входящие/Отправленные",
    "windows-31j, 受信トレイ/予定表と送信済み",
    "GBK, 收件箱/已发送邮件"
  })
  void readsNamesInLegacyCharsets(String charset, String folder) throws IOException {
    String zip = SampleTrees.zip(files(folder + "/1.eml", letter("a")), Packing.ZIP, charset);
    assertThat(places(read(Stores.file(dir, "a.zip", zip)))).isEqualTo("a in " + folder);
  }

  @Test
  void followsLinksWithinATarOnly() throws IOException {
    Stores.file(dir, "outside.eml", letter("x"));
    Stores.Seen seen =
        read(
            Packing.TGZ.write(
                dir,
                files(
                    "./cur/1:2,S",
                    letter("a"),
                    "./.Copy/cur/1:2,",
                    "=> ./cur/1:2,S",
                    "./Saved/early.eml",
                    "-> ../Late/b.eml",
                    "./Late/b.eml",
                    letter("b"),
                    "./Saved/out.eml",
                    "-> ../../outside.eml",
                    "./Saved/abs.eml",
                    "-> " + dir + "/outside.eml",
                    "./Saved/lost.eml",
                    "=> gone")));
    assertThat(places(seen)).isEqualTo("a in Copy, a in INBOX \\Seen, b in Late, b in Saved");
    assertThat(failures(seen)).singleElement().asString().contains("lost.eml");
  }

  @ParameterizedTest
  @EnumSource(names = {"ZIP", "TAR"})
  void noNameLeadsOutsideTheDestination(Packing packing) throws IOException {
    List<String> names =
        List.of(
            "../a.eml",
            dir + "/b.eml",
            "x/../../../c.eml",
            "..\\..\\d.eml",
            "..",
            "e\n\u001B.eml",
            "f".repeat(400) + ".eml",
            "../x.mbox/../../g.emlx");
    Map<String, String> files = new LinkedHashMap<>();
    names.forEach(name -> files.put(name, letter("m" + files.size())));
    Path source = packing.write(Files.createDirectory(dir.resolve("in")), files);
    mailmend("run", source, "eml:" + dir.resolve("deep/er/dest")).expect(0);
    assertThat(Stores.tree(dir.resolve("deep/er/dest")).values())
        .containsExactlyInAnyOrderElementsOf(files.values());
    assertThat(Stores.tree(dir).keySet())
        .allMatch(name -> name.matches("(?s)in/tree\\....|deep/er/dest(\\.mailmend)?/.*"));
  }

  @Test
  void thePartsOfATakeoutAreOneTree() throws IOException {
    String name = "takeout-20240101T120000Z";
    Path top =
        Packing.DIRECTORY.write(
            dir,
            files(
                name + "-001.zip", Packing.ZIP.pack(files("Takeout/Mail/Inbox.mbox", mbox("a"))),
                name + "-002.zip", Packing.ZIP.pack(files("Takeout/Mail/Sent.mbox", mbox("b")))));
    assertThat(places(read(top)))
        .isEqualTo("a in %1$s/Takeout/Mail/Inbox, b in %1$s/Takeout/Mail/Sent".formatted(name));
    assertThat(mailmend("check", top.resolve(name + "-001.zip")).out())
        .contains("-002.zip is another part");
  }

  /** Each row gives the labels of every message, and the messages of each file by Gmail's id. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Old,Sent,Unread    | Sent=a1 b2; Old=a1         | a in Old, a in Sent, b in Old, b in Sent
      Inbox,Starred,Unread | Inbox=a1; Starred=a1     | a in INBOX \\Flagged
      Important,Unread   | Important=a1; Unread=a1 b2 | a in Archived, b in Archived
      Work/To?,Unread    | Work-To_=a1; All mail=a1   | a in Work/To?
      Sent,Unread        | 2023/Sent=a1; 2024/Sent=a1 b2 | a in Sent, b in Sent
      Sent,Unread        | Sent=a1; Unread=a2         | a in Sent, a in Sent
      Sent,Unread        | Sent=a1; Unread=a1 a1      | a in Sent, a in Sent
      """)
  void aTakeoutOfSeveralFilesGivesAMessageToEachLabelOnce(String labels, String export, String mail)
      throws IOException {
    Map<String, String> files = files();
    for (String file : export.split("; ", -1)) {
      String[] nameAndMail = file.split("=", -1);
      for (String message : nameAndMail[1].split(" ", -1)) {
        String entry =
            "From %s@xxx Tue Mar 03 10:00:00 +0000 2015\nX-Gmail-Labels: %s\n%s\n"
                .formatted(message.substring(1), labels, letter(message.substring(0, 1)));
        files.merge("Mail/" + nameAndMail[0] + ".mbox", entry, String::concat);
      }
    }
    Path zip = Packing.ZIP.write(dir, files);
    for (String command : List.of("run", "run", "verify")) {
      mailmend(command, zip, "maildir:" + dir.resolve("dest"), "--labels-as-folders").expect(0);
      assertThat(places(read(dir.resolve("dest")))).isEqualTo(mail);
    }
  }

  @Test
  void messagesThatSeveralFilesGiveToOneLabelHaveIdsOfTheirOwn() throws IOException {
    String top = SEPARATOR + "X-Gmail-Labels: Work,Unread\n";
    Path zip =
        Packing.ZIP.write(dir, files("A.mbox", top + letter("a"), "B.mbox", top + letter("b")));
    mailmend("run", zip, "maildir:" + dir.resolve("dest"), "--labels-as-folders", "--skip=Work:1")
        .expect(0);
    assertThat(places(read(dir.resolve("dest")))).isEqualTo("b in Work");
  }

  @ParameterizedTest
  @CsvSource({"3, a in in/in, ", "4, '', which is the limit"})
  void opensThreeContainersInEachOther(int depth, String mail, String refusal) throws IOException {
    Map<String, String> files = files("a.eml", letter("a"));
    for (int level = 1; level < depth; level++) {
      files =
          level % 2 == 0
              ? files("in.tgz", Packing.TGZ.pack(files))
              : files("in.zip", Packing.ZIP.pack(files));
    }
    Stores.Seen seen = read(Packing.ZIP.write(dir, files));
    assertThat(places(seen)).isEqualTo(mail);
    assertThat(failures(seen))
        .hasSize(refusal == null ? 0 : 1)
        .allMatch(failure -> failure.contains(refusal));
  }

  /** The second block repeats 1,000 bytes from 40,000 back, which plain deflate cannot say. */
  @Test
  void readsDeflate64() throws IOException {
    String start = (letter("a") + "a line\n".repeat(6000)).substring(0, 40_000);
    String message = start + start.substring(0, 1000);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    packed.write(HexFormat.of().parseHex("00409cbf63"));
    packed.write(start.getBytes(ISO_8859_1));
    packed.write(HexFormat.of().parseHex("1b2d1f783f1c00"));
    CRC32 checksum = new CRC32();
    checksum.update(message.getBytes(ISO_8859_1));
    ZipArchiveEntry entry = new ZipArchiveEntry("a.eml");
    entry.setMethod(ZipMethod.ENHANCED_DEFLATED.getCode());
    entry.setSize(message.length());
    entry.setCompressedSize(packed.size());
    entry.setCrc(checksum.getValue());
    try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(dir.resolve("a.zip"))) {
      zip.addRawArchiveEntry(entry, new ByteArrayInputStream(packed.toByteArray()));
    }
    Stores.Seen seen = read(dir.resolve("a.zip"));
    assertThat(seen.texts()).containsExactly(message);
    assertThat(failures(seen)).isEmpty();
  }

  @Test
  void refusesAGzipBombAndReadsTheMailBesideIt() throws IOException {
    String bomb = Stores.gzip(mbox("x")) + Stores.gzip("\n".repeat(1 << 20)).repeat(1100);
    Stores.Seen seen =
        read(Packing.DIRECTORY.write(dir, files("a.mbox", mbox("a"), "b.mbox.gz", bomb)));
    assertThat(places(seen)).isEqualTo("a in a");
    assertThat(failures(seen)).singleElement().asString().contains("b.mbox.gz", "500 times");
  }

  /** The offsets are within the record of the zip's directory. */
  @ParameterizedTest
  @CsvSource({
    "27, 127, 500 times its size",
    "24, 1, size is not what the zip says",
    "16, 1, checksum is wrong",
    "8, 1, encrypted",
    "10, 95, method 95"
  })
  void namesAMemberThatCannotBeTrusted(int offset, int value, String cause) throws IOException {
    byte[] zip = Packing.ZIP.pack(files("a.eml", letter("a"))).getBytes(ISO_8859_1);
    zip[new String(zip, ISO_8859_1).indexOf("PK\1\2") + offset] = (byte) value;
    Stores.Seen seen = read(Files.write(dir.resolve("a.zip"), zip));
    assertThat(seen.mail).isEmpty();
    assertThat(failures(seen)).singleElement().asString().contains(cause);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "DIRECTORY")
  void readsWhatIsLeftOfAContainerThatWasCutOff(Packing packing) throws IOException {
    byte[] noise = new byte[40_000];
    new Random(1).nextBytes(noise);
    String last = SEPARATOR + letter("x") + HexFormat.of().formatHex(noise) + "\n";
    Path file = packing.write(dir, files("a.eml", letter("a"), "Old.mbox", mbox("b", "c") + last));
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) / 2));
    Stores.Seen seen = read(file);
    assertThat(seen.texts()).contains(letter("a"), letter("b"), letter("c"));
    assertThat(failures(seen)).anyMatch(failure -> failure.contains("tree."));
  }

  @ParameterizedTest
  @EnumSource(names = {"ZIP", "TAR"})
  void readsOnBehindADamagedHeader(Packing packing) throws IOException {
    Path file = packing.write(dir, files("a.eml", letter("a"), "b.eml", letter("b")));
    Files.writeString(file, "XXXX" + Stores.text(file).substring(4), ISO_8859_1);
    Stores.Seen seen = read(file);
    assertThat(seen.texts()).containsExactly(letter("b"));
    assertThat(failures(seen)).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"ZIP", "TGZ"})
  void handsOverMessagesLargerThanMemoryHolds(Packing packing) throws IOException {
    String large = letter("a") + "a line\n".repeat(200_000);
    Stores.Seen seen =
        read(
            packing.write(
                dir,
                files("a.eml", large, "M/cur/1:2,", large, "b.mbox", SEPARATOR + large + "\n")));
    assertThat(seen.texts().equals(List.of(large, large, large))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "4, 4", "-1, 40"})
  void unpacksAStreamOnlyOnceForEachReaderThatMovesForward(int readers, int mostStarts)
      throws IOException {
    byte[] data = new byte[2 << 20];
    new Random(2).nextBytes(data);
    AtomicInteger starts = new AtomicInteger();
    try (StreamCursors cursors = new StreamCursors()) {
      Bytes bytes =
          cursors.bytes(
              () -> {
                starts.incrementAndGet();
                return new ByteArrayInputStream(data);
              });
      for (int step = 0; step < 1000; step++) {
        // The readers take turns, each in its own stretch. Without any, the data is read backwards.
        int at = readers < 0 ? (999 - step) * 2000 : (step % readers) * 500_000 + step * 400;
        assertThat(bytes.copy(at, at + 10)).isEqualTo(Arrays.copyOfRange(data, at, at + 10));
      }
    }
    assertThat(starts.get()).isLessThanOrEqualTo(mostStarts);
  }

  @Test
  void theFoldersOfATgzComeInItsOwnOrder() throws IOException {
    Path tgz =
        Packing.TGZ.write(
            dir,
            files(
                "z/1.eml",
                letter("a"),
                "m/cur/1:2,",
                letter("b"),
                "b.mbox",
                mbox("c"),
                "a.mbox",
                mbox("d")));
    assertThat(read(tgz).folders()).containsExactly("z", "m", "b", "a");
  }
}
