package dev.mailmend.store.mbox;

import static dev.mailmend.store.local.Format.MBOX;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.EditableSource;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.LocalStores;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An mbox that other programs deliver to or rewrite while it is read or mended. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LiveMboxTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String HALF = FROM + "Subject: late\n\nfirst half\n";
  private static final String LATE = HALF + "second half\n\n";

  /** So many are more than the reader looks ahead. */
  private static final int MANY = 3000;

  @TempDir Path dir;
  private Path mbox;

  enum Rewrite {
    COMPACTED,
    GROWN_AT_THE_START,
    SAME_SIZE_AND_TIME,
    RENAMED_OVER,
    REMOVED
  }

  @BeforeEach
  void fill() throws IOException {
    mbox = Stores.file(dir, "in/mbox", entries(0, 2)).toRealPath();
  }

  @Test
  void aReaderWaitsForTheFcntlLock() throws Exception {
    try (Deliverer deliverer = new Deliverer(mbox)) {
      deliverer.write(HALF);
      Future<Stores.Seen> reading = blockedReading();
      deliverer.finishWith(LATE.substring(HALF.length()));
      assertThat(reading.get().texts()).hasSize(3).last().asString().endsWith("second half\n");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReaderWaitsForTheDotLock(boolean namesProcess) throws Exception {
    String holder = namesProcess ? ProcessHandle.current().pid() + "\n" : "";
    Path lock = Stores.file(dir, "in/mbox.lock", holder);
    Files.writeString(mbox, HALF, APPEND);
    Future<Stores.Seen> reading = blockedReading();
    Files.writeString(mbox, LATE.substring(HALF.length()), APPEND);
    Files.delete(lock);
    assertThat(reading.get().texts()).hasSize(3).last().asString().endsWith("second half\n");
    assertThat(mbox.getParent().toFile().list()).containsExactly("mbox");
  }

  @Test
  void aReaderDoesWithoutADotLockThatItCannotMake() throws IOException {
    // Unlike a directory's mode, this keeps root from making one too.
    Stores.file(dir, "in/.mbox.lock.mailmend/obstacle", "");
    assertThat(Stores.read(MBOX, mbox).mail).hasSize(2);
  }

  @Test
  void aDelivererNeedNotWaitForTheReadingAndIsLeftToTheNext() throws IOException {
    Files.writeString(mbox, entries(0, MANY));
    try (Deliverer deliverer = new Deliverer(mbox)) {
      List<String> shown = new ArrayList<>();
      long count =
          read(
              shown,
              file -> {
                deliverer.finishWith(LATE);
                deliverer.awaitEnd();
              });
      assertThat(count).isEqualTo(MANY);
      assertThat(shown).isEqualTo(messages(MANY));
    }
    assertThat(Stores.read(MBOX, mbox).mail).hasSize(MANY + 1);
  }

  @ParameterizedTest
  @EnumSource
  void aRewriteIsNoticedAndNotTakenForMail(Rewrite how) throws IOException {
    Files.writeString(mbox, entries(0, MANY));
    List<String> shown = new ArrayList<>();
    assertThatThrownBy(() -> read(shown, file -> rewrite(how))).hasMessageContaining("rewrote it");
    assertThat(shown).isEqualTo(messages(shown.size()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Subject: x\n", "Subject: %s\n\nlonger than it was\n"})
  void mendingKeepsTheMailOfADelivererThatWaits(String shape) throws IOException {
    String mended = shape.replace("%s", "x".repeat(2000));
    Object inode = Files.getAttribute(mbox, "unix:ino");
    try (Deliverer deliverer = new Deliverer(mbox)) {
      mendFirst(mended, file -> deliverer.finishWith(LATE));
      deliverer.awaitEnd();
    }
    assertHolds(FROM + mended + "\n" + entries(1, 2) + LATE);
    assertThat(Files.getAttribute(mbox, "unix:ino")).isEqualTo(inode);
  }

  @Test
  void mendingKeepsTheMailOfADelivererThatLocksOnlyAfterTheRun() throws IOException {
    try (Deliverer deliverer = new Deliverer(mbox)) {
      mendFirst("Subject: x\n", file -> {});
      deliverer.write(LATE);
    }
    assertHolds(FROM + "Subject: x\n\n" + entries(1, 2) + LATE);
  }

  @Test
  void mailIsFetchedFromAnOldFileThatMustKeepItsBytes() throws IOException {
    Path backup = Files.createLink(dir.resolve("backup"), mbox);
    try (Deliverer deliverer = new Deliverer(mbox)) {
      mendFirst("Subject: x\n", file -> deliverer.finishWith(LATE));
    }
    assertHolds(FROM + "Subject: x\n\n" + entries(1, 2) + LATE);
    assertThat(backup).content().startsWith(entries(0, 2));
  }

  @Test
  void mailThatCameAfterAKillIsNamedByReadersAndFetchedByTheNextRun() throws IOException {
    RetiredFile old = RetiredFile.retire(mbox, Files.size(mbox));
    Files.move(Stores.file(dir, "draft", entries(5, 7)), mbox, StandardCopyOption.ATOMIC_MOVE);
    Files.writeString(old.path(), LATE, APPEND);

    assertThat(Stores.read(MBOX, mbox).remarks).singleElement().asString().contains("--in-place");
    MboxLock.acquire(mbox, MboxLock.Purpose.REWRITE).close();
    assertHolds(entries(5, 7) + LATE);
  }

  @ParameterizedTest
  @EnumSource
  void aLargeMessageOutlastsTheReadingButNoRewrite(Rewrite how) throws IOException {
    String large = message(0) + "a line of the body\n".repeat(60_000);
    Files.writeString(mbox, FROM + large + "\n" + entries(1, MANY));
    Source source = Stores.source(MBOX, mbox);
    List<Mail> kept = new ArrayList<>();
    source.read(source.folders().get(0), kept::add);

    Files.writeString(mbox, LATE, APPEND);
    assertThat(kept.get(0).content().lasts()).isTrue();
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    kept.get(0).content().writeTo(read);
    assertThat(read.toString(US_ASCII)).isEqualTo(large);

    rewrite(how);
    assertThatThrownBy(() -> kept.get(0).content().writeTo(read))
        .hasMessageContaining("rewrote it");
  }

  private void assertHolds(String text) throws IOException {
    assertThat(mbox).content().isEqualTo(text);
    assertThat(mbox.getParent().toFile().list()).containsExactly("mbox");
  }

  private void mendFirst(String mended, IoConsumer<Path> whileLocked) throws IOException {
    try (EditableSource source = LocalStores.editable(MBOX.at(mbox))) {
      Folder folder = source.folders().get(0);
      source.read(
          folder,
          mail -> {
            if (mail.entry().id().equals("1")) {
              source.editor(folder).replace(mail, Content.of(mended.getBytes(US_ASCII)));
            }
          });
      whileLocked.accept(mbox);
      source.editor(folder).commit();
    }
  }

  private void rewrite(Rewrite how) throws IOException {
    FileTime modified = Files.getLastModifiedTime(mbox);
    switch (how) {
      case COMPACTED -> Files.writeString(mbox, entries(1, MANY));
      case GROWN_AT_THE_START -> Files.writeString(mbox, LATE + entries(0, MANY), WRITE);
      case SAME_SIZE_AND_TIME -> {
        Files.writeString(mbox, entries(MANY - 500, MANY - 499), WRITE);
        Files.setLastModifiedTime(mbox, modified);
      }
      case RENAMED_OVER ->
          Files.move(Stores.file(dir, "draft", LATE), mbox, StandardCopyOption.ATOMIC_MOVE);
      case REMOVED -> Files.delete(mbox);
    }
  }

  /** Makes the change once the first message is shown. */
  private long read(List<String> shown, IoConsumer<Path> change) throws IOException {
    Source source = Stores.source(MBOX, mbox);
    return source.read(
        source.folders().get(0),
        mail -> {
          shown.add(Stores.text(mail));
          if (shown.size() == 1) {
            change.accept(mbox);
          }
        });
  }

  private Future<Stores.Seen> blockedReading() {
    FutureTask<Stores.Seen> reading = new FutureTask<>(() -> Stores.read(MBOX, mbox));
    new Thread(reading).start();
    assertThatThrownBy(() -> reading.get(300, TimeUnit.MILLISECONDS))
        .isInstanceOf(TimeoutException.class);
    return reading;
  }

  private static List<String> messages(int count) {
    return IntStream.range(0, count).mapToObj(LiveMboxTest::message).toList();
  }

  private static String entries(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(n -> FROM + message(n) + "\n")
        .collect(Collectors.joining());
  }

  private static String message(int number) {
    return "Subject: " + (10_000 + number) + "\n\n" + "a line of the body\n".repeat(50);
  }
}
