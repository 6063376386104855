package dev.mailmend.job.inplace;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.disk.EditableSource;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.LocalStores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InPlaceTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String BROKEN = "Subject: =?iso-8859-1?Q?caf=E9?=\n\nbody\n";
  private static final String MENDED = "Subject: =?UTF-8?B?Y2Fmw6k=?=\n\nbody\n";
  private static final String SOUND = "Subject: tea\n\nbody\n";

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"eml", "mbox"})
  void keepsModeAndTimeAndLeavesSoundFilesAlone(String format) throws IOException {
    Path broken = file(dir, "in/broken", FROM + BROKEN);
    Path sound = file(dir, "in/sound", FROM + SOUND);
    FileTime time = FileTime.from(Instant.parse("2003-04-05T06:07:08Z"));
    Files.setLastModifiedTime(broken, time);
    Files.setPosixFilePermissions(broken, PosixFilePermissions.fromString("rw-r-----"));
    Object inode = Files.getAttribute(sound, "unix:ino");

    mailmend("run", "--in-place", format + ":" + dir.resolve("in")).expect(0);

    assertThat(Stores.tree(dir.resolve("in")))
        .isEqualTo(Map.of("broken", FROM + MENDED, "sound", FROM + SOUND));
    assertThat(dir.resolve("in").toFile().list()).hasSize(2);
    assertThat(Files.getLastModifiedTime(broken)).isEqualTo(time);
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(broken)))
        .isEqualTo("rw-r-----");
    assertThat(Files.getAttribute(sound, "unix:ino")).isEqualTo(inode);
    assertThat(dir.resolve("in.mailmend/changes.jsonl")).content().contains("caf=E9");
  }

  @Test
  void givesAChangedMaildirMessageANewNameWithRightSizes() throws IOException {
    file(dir, "in/cur/1.host,S=39,W=42:2,FSa", Stores.gzip(BROKEN));
    file(dir, "in/new/2.host", SOUND);

    mailmend("run", "--in-place", dir.resolve("in")).expect(0);

    assertThat(Stores.tree(dir.resolve("in"))).hasSize(2).containsEntry("new/2.host", SOUND);
    String name = dir.resolve("in/cur").toFile().list()[0];
    assertThat(name).doesNotStartWith("1.host").endsWith(",S=36,W=39:2,FSa");
    assertThat(Stores.gunzip(dir.resolve("in/cur/" + name))).isEqualTo(MENDED);
  }

  @Test
  void finishesARenameThatAKillCutShort() throws IOException {
    file(dir, "in/cur/1.host,S=39:2,S", MENDED);
    file(dir, "in/cur/2.host:2,", SOUND);
    file(dir, "in/renames.mailmend", "8.new,S=36,W=39 1.host\n9.new,S=36,W=39 2.host\n");

    mailmend("run", "--in-place", dir.resolve("in")).expect(0);

    assertThat(Stores.tree(dir.resolve("in")))
        .isEqualTo(Map.of("cur/8.new,S=36,W=39:2,S", MENDED, "cur/2.host:2,", SOUND));
  }

  @Test
  void rewritesAGzippedMboxGzipped() throws IOException {
    Path mbox =
        file(dir, "a.mbox.gz", Stores.gzip(FROM + SOUND + "\n") + Stores.gzip(FROM + BROKEN));
    mailmend("run", "--in-place", mbox).expect(0);
    assertThat(Stores.gunzip(mbox)).isEqualTo(FROM + SOUND + "\n" + FROM + MENDED);
  }

  @Test
  void leavesADamagedGzipAsItIs() throws IOException {
    String packed = Stores.gzip(FROM + BROKEN + "\n" + FROM + SOUND);
    String cut = packed.substring(0, packed.length() - 6);
    Path mbox = file(dir, "in/a.mbox.gz", cut);
    assertThat(mailmend("run", "--in-place", mbox.getParent()).expect(74).out())
        .contains("cut off");
    assertThat(Stores.tree(dir.resolve("in"))).isEqualTo(Map.of("a.mbox.gz", cut));
  }

  @Test
  void retiresThunderbirdsIndexOfAChangedFolder() throws IOException {
    file(dir, "in/Inbox", FROM + BROKEN);
    file(dir, "in/Inbox.msf", "// <!-- <mdb:mork");
    file(dir, "in/Sent", FROM + SOUND);
    file(dir, "in/Sent.msf", "// <!-- <mdb:mork");

    assertThat(mailmend("run", "--in-place", dir.resolve("in")).expect(0).out()).contains("stale");
    assertThat(Stores.tree(dir.resolve("in")))
        .containsOnlyKeys("Inbox", ".Inbox.msf.stale.mailmend", "Sent", "Sent.msf");
  }

  @Test
  void leavesALinkAndSaysSo() throws IOException {
    Path outside = file(dir, "outside.eml", BROKEN);
    file(dir, "in/a.eml", SOUND);
    Path link = Files.createSymbolicLink(dir.resolve("in/link.eml"), outside);

    assertThat(mailmend("run", "--in-place", dir.resolve("in")).expect(1).out())
        .contains("it is a link");
    assertThat(link).isSymbolicLink().hasContent(BROKEN);
    mailmend("run", "--in-place", link).expect(0);
    assertThat(link).isSymbolicLink().hasContent(MENDED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"eml", "mbox"})
  void doesNotReplaceAFileThatChangedMeanwhile(String format) throws IOException {
    Path file = file(dir, "in/a", FROM + BROKEN);
    Format kind = Format.valueOf(format.toUpperCase(Locale.ROOT));
    try (EditableSource source = LocalStores.editable(kind.at(file))) {
      Folder folder = source.folders().get(0);
      source.read(
          folder,
          mail -> source.editor(folder).replace(mail, Content.of(MENDED.getBytes(US_ASCII))));
      Files.writeString(file, "more\n", APPEND);
      assertThatThrownBy(source.editor(folder)::commit)
          .hasMessageContaining("another program changed it");
    }
    assertThat(Stores.tree(dir.resolve("in"))).isEqualTo(Map.of("a", FROM + BROKEN + "more\n"));
  }

  @Test
  void writesNothingInADryRunOrWithADest() throws IOException {
    Path mbox = file(dir, "a.mbox", FROM + BROKEN);
    assertThat(mailmend("run", "--in-place", "--dry-run", mbox).expect(0).out())
        .contains("would change");
    mailmend("run", "--in-place", mbox, dir.resolve("out")).expect(64);
    mailmend("run", "--in-place", "imap://ann@localhost").expect(64);
    assertThat(Stores.tree(dir)).isEqualTo(Map.of("a.mbox", FROM + BROKEN));
  }
}
