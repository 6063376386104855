package dev.mailmend.store.mbox;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.zip.GZIPInputStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JournalTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String OLD = FROM + "Subject: old\n\n";
  private static final String WHOLE = FROM + "Subject: whole\n\n";
  private static final String LONG = FROM + "Subject: long\n\n" + "line\n".repeat(5000) + "\n";
  private static final String FOREIGN = FROM + "Subject: foreign\n\n";

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(ints = {4096, 8192, 8200})
  void cutsOffOnlyTheHalfWrittenEntry(int size) throws IOException {
    killedAt(size);
    assertThat(recovered()).isEqualTo(OLD + WHOLE);
  }

  @Test
  void keepsAllThatWasWrittenWhole() throws IOException {
    Files.writeString(killedAt(Integer.MAX_VALUE), FOREIGN, APPEND);
    assertThat(recovered()).isEqualTo(OLD + WHOLE + LONG + FOREIGN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n", "\n\n"})
  void keepsMailThatAnotherProgramAppendedSince(String gap) throws IOException {
    Files.writeString(killedAt(8192), gap + FOREIGN, APPEND);
    assertThat(recovered()).isEqualTo(OLD + WHOLE + FOREIGN);
  }

  @Test
  void keepsMailThatTookThePlaceOfAnEntryNeverWritten() throws IOException {
    Files.writeString(killedAt(OLD.length()), FOREIGN, APPEND);
    assertThat(recovered()).isEqualTo(OLD + FOREIGN);
  }

  @Test
  void leavesAFileThatAnotherProgramRewrote() throws IOException {
    Path mbox = killedAt(8192);
    String rewritten = Stores.text(mbox).replace("Subject: old\n", "Subject: old\nStatus: RO\n");
    Files.writeString(mbox, rewritten);
    assertThat(recovered()).isEqualTo(rewritten);
  }

  @Test
  void cutsOffTheZerosThatAPowerCutLeft() throws IOException {
    Files.write(killedAt(8192), new byte[5000], APPEND);
    assertThat(recovered()).isEqualTo(OLD + WHOLE);
  }

  @Test
  void aReaderStopsBeforeTheHalfWrittenEntry() throws IOException {
    Path mbox = killedAt(8192);
    Stores.Seen seen = Stores.read(Format.MBOX, mbox);
    assertThat(seen.texts()).containsExactly("Subject: old\n", "Subject: whole\n");
    assertThat(seen.remarks).isEmpty();
    assertThat(mbox).hasSize(8192);

    Files.writeString(mbox, "\n" + FOREIGN, APPEND);
    seen = Stores.read(Format.MBOX, mbox);
    assertThat(seen.mail).hasSize(2);
    assertThat(seen.remarks).singleElement().asString().contains("unreadable", "half a message");
  }

  @Test
  void isSyncedWithItsNameBeforeTheMboxIsWritten(@TempDir Path scratch) throws IOException {
    Path events = scratch.resolve("events.jfr");
    try (FolderWriter writer = Stores.sink(Format.MBOX, dir.resolve("mbox")).open(Folder.TOP);
        Recording recording = new Recording()) {
      recording.enable("jdk.FileWrite").withoutThreshold();
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      writer.write(List.of(Stores.mail("Subject: x\n\nbody\n", "")));
      recording.dump(events);
    }
    Path real = dir.toRealPath();
    assertThat(RecordingFile.readAllEvents(events))
        .filteredOn(event -> String.valueOf(event.getString("path")).startsWith(real.toString()))
        .filteredOn(event -> !event.getString("path").contains(".lock"))
        .isSortedAccordingTo(Comparator.comparing(RecordedEvent::getStartTime))
        .map(e -> e.getEventType().getName() + " " + real.relativize(Path.of(e.getString("path"))))
        .containsExactly(
            "jdk.FileWrite .mbox.journal.mailmend",
            "jdk.FileForce .mbox.journal.mailmend",
            "jdk.FileForce ",
            "jdk.FileWrite mbox",
            "jdk.FileForce mbox");
  }

  @ParameterizedTest
  @CsvSource({"mid-write, 2", "before-write, 1"})
  void followsAJournalOfReleaseA6dff3e(String golden, int kept) throws IOException {
    String whole = String.join("", List.of(OLD, WHOLE).subList(0, kept));
    leftByRelease(golden, "mbox");
    assertThat(recovered()).isEqualTo(whole);

    Files.writeString(leftByRelease(golden, "mbox"), FOREIGN, APPEND);
    assertThat(recovered()).isEqualTo(whole + FOREIGN);
  }

  @Test
  void keepsAGzipMemberThatReleaseA6dff3eWroteWhole() throws IOException {
    Path mbox = leftByRelease("before-sync", "mbox.gz");
    Stores.sink(Format.MBOX, mbox).open(Folder.TOP).close();
    assertThat(Stores.tree(dir)).containsOnlyKeys("mbox.gz");
    assertThat(Stores.gunzip(mbox))
        .isEqualTo(OLD + WHOLE + FROM + "Subject: long\n\n" + "line\n".repeat(120_000) + "\n");
  }

  private Path leftByRelease(String golden, String name) throws IOException {
    Path mbox = dir.resolve(name);
    String stem = "a6dff3e/" + golden;
    try (InputStream journal = JournalTest.class.getResourceAsStream(stem + ".journal.bin");
        InputStream mail =
            new GZIPInputStream(JournalTest.class.getResourceAsStream(stem + ".mbox.bin"))) {
      Files.write(dir.resolve("." + name + ".journal.mailmend"), journal.readAllBytes());
      return Files.write(mbox, mail.readAllBytes());
    }
  }

  /** Appends two entries, then puts the files as a kill at that size would have left them. */
  private Path killedAt(int size) throws IOException {
    Path mbox = Stores.file(dir, "mbox", OLD);
    byte[] record;
    try (FileChannel channel = FileChannel.open(mbox, WRITE);
        Journal journal = new Journal(mbox, channel, 1 << 16, false)) {
      for (String entry : List.of(WHOLE, LONG)) {
        journal.write(entry.getBytes(US_ASCII));
        journal.markWhole();
      }
      journal.finish();
      record = Files.readAllBytes(Journal.of(mbox));
      channel.truncate(size);
    }
    Files.write(Journal.of(mbox), record);
    return mbox;
  }

  private String recovered() throws IOException {
    Stores.sink(Format.MBOX, dir.resolve("mbox")).open(Folder.TOP).close();
    assertThat(Stores.tree(dir)).containsOnlyKeys("mbox");
    return Stores.text(dir.resolve("mbox"));
  }
}
