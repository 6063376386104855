package dev.mailmend.store.local;

import static dev.mailmend.store.local.Stores.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Maildirs and eml directories that another program changes while they are read. */
class LiveDirectoryTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "MAILDIR | cur/%d.host:2,  | cur/%d.host:2,S",
        "MAILDIR | new/%d.host     | cur/%d.host:2,",
        "MAILDIR | cur/%d.host:2,S | new/%d.host",
        "MAILDIR | cur/%d.host:2,S | cur/%d.host,U=9:2,S",
        "MAILDIR | cur/%d.host:2,S | cur/%d.host,S=20:2,S",
        "EML     | %d.eml          | read-%d.eml"
      })
  void showsEachFileOnceThoughAllAreRenamedAfterTheListing(Format format, String from, String to)
      throws IOException {
    fill(format, from, 5);
    List<String> shown =
        read(
            format,
            top -> {
              for (int n = 0; n < 5; n++) {
                Files.move(top.resolve(name(from, n)), top.resolve(name(to, n)));
              }
            });
    assertThat(shown).containsExactlyInAnyOrderElementsOf(messages(5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"MAILDIR | new/%d.host | cur/%d.host:2,S", "EML | %d.eml | read-%d.eml"})
  void showsEachFileOnceThoughTheyAreRenamedAllTheTime(Format format, String one, String other)
      throws Exception {
    int count = 1500;
    fill(format, one, count);
    AtomicBoolean done = new AtomicBoolean();
    FutureTask<Integer> renames =
        new FutureTask<>(
            () -> {
              Random random = new Random(1);
              int made = 0;
              for (; !done.get(); made++) {
                int n = random.nextInt(count);
                Path first = top().resolve(name(one, n));
                Path second = top().resolve(name(other, n));
                boolean back = Files.exists(second);
                Files.move(back ? second : first, back ? first : second);
                LockSupport.parkNanos(20_000);
              }
              return made;
            });
    new Thread(renames).start();
    try {
      assertThat(read(format, top -> {}).stream().sorted())
          .isEqualTo(messages(count).stream().sorted().toList());
    } finally {
      done.set(true);
      assertThat(renames.get()).isPositive();
    }
  }

  @ParameterizedTest
  @CsvSource({"MAILDIR, new/%d.host", "EML, %d.eml"})
  void doesNotCountAFileThatWasDeletedBeforeItsTurn(Format format, String name) throws IOException {
    fill(format, name, 3);
    assertThat(read(format, top -> Files.delete(top.resolve(name(name, 2)))))
        .isEqualTo(messages(2));
  }

  @Test
  void showsBothMaildirFilesThatShareAUniqueName() throws IOException {
    file(top(), "cur/1.host:2,S", message(0));
    file(top(), "new/1.host", message(1));
    assertThat(read(Format.MAILDIR, top -> {})).containsExactlyInAnyOrderElementsOf(messages(2));
  }

  @Test
  void showsAnEmlFileThatWasSavedAnewBeforeItsTurn() throws IOException {
    fill(Format.EML, "%d.eml", 2);
    List<String> shown =
        read(
            Format.EML,
            top ->
                Files.move(
                    file(dir, "draft", message(77)),
                    top.resolve("1.eml"),
                    StandardCopyOption.ATOMIC_MOVE));
    assertThat(shown).containsExactly(message(0), message(77));
  }

  @ParameterizedTest
  @CsvSource({"MAILDIR, new/%d.host", "EML, %d.eml"})
  void aFolderThatVanishesIsNotEmpty(Format format, String name) throws IOException {
    fill(format, name, 3);
    Source source = Stores.source(format, top());
    Folder folder = source.folders().get(0);

    assertThatThrownBy(() -> read(format, top -> Files.move(top, dir.resolve("away"))))
        .hasMessageContaining("renamed or removed");
    assertThatThrownBy(() -> source.read(folder, mail -> {}))
        .hasMessageContaining("renamed or removed");
  }

  @ParameterizedTest
  @CsvSource({"MAILDIR, new/%d.host", "EML, %d.eml"})
  void aFolderWhosePlaceAnEmptyOneTakesIsNotEmpty(Format format, String name) throws IOException {
    fill(format, name, 3);
    IoConsumer<Path> replace =
        top -> {
          Files.move(top, dir.resolve("away"));
          fill(format, name, 0);
        };
    assertThatThrownBy(() -> read(format, replace))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("replaced it");
  }

  @Test
  void aDirectoryThatCannotBeListedCountsAndIsNamed() throws IOException {
    file(top(), "cur/1.host:2,", message(0));
    Files.createSymbolicLink(top().resolve("new"), dir.resolve("not-mounted"));
    Source source = Stores.source(Format.MAILDIR, top());
    Stores.Seen seen = new Stores.Seen();

    assertThat(source.read(source.folders().get(0), seen)).isEqualTo(2);
    assertThat(seen.texts()).isEqualTo(messages(1));
    assertThat(seen.remarks).singleElement().asString().startsWith("unreadable new/");
  }

  /** Makes the change once the first message is shown, and checks the folder's count. */
  private List<String> read(Format format, IoConsumer<Path> change) throws IOException {
    Source source = Stores.source(format, top());
    List<String> shown = new ArrayList<>();
    long count =
        source.read(
            source.folders().get(0),
            mail -> {
              shown.add(Stores.text(mail));
              if (shown.size() == 1) {
                change.accept(top());
              }
            });
    assertThat(count).isEqualTo(shown.size());
    return shown;
  }

  private Path top() {
    return dir.resolve("top");
  }

  private void fill(Format format, String name, int count) throws IOException {
    for (String part : format == Format.MAILDIR ? List.of("cur", "new") : List.of("")) {
      Files.createDirectories(top().resolve(part));
    }
    for (int n = 0; n < count; n++) {
      file(top(), name(name, n), message(n));
    }
  }

  private static String name(String pattern, int number) {
    return pattern.replace("%d", Integer.toString(number));
  }

  private static List<String> messages(int count) {
    return IntStream.range(0, count).mapToObj(LiveDirectoryTest::message).toList();
  }

  private static String message(int number) {
    return "Subject: " + number + "\n\nbody\n";
  }
}
