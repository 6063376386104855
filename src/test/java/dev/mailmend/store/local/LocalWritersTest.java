package dev.mailmend.store.local;

import static dev.mailmend.store.local.Stores.mail;
import static dev.mailmend.store.local.Stores.sink;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What each local writer tells of its folder, and when it does not write. */
class LocalWritersTest {
  private static final String TEXT = "Subject: tea\n\nbody\n";
  private static final List<Mail> ONE = List.of(mail(TEXT, ""));

  @TempDir Path dir;

  @ParameterizedTest
  @EnumSource
  void validityLastsUntilTheFolderIsReplaced(Format format) throws IOException {
    String first = validity(format);
    Stores.write(format, dest(), mail(TEXT, ""));
    assertThat(validity(format)).isEqualTo(first);

    Files.move(dest(), dir.resolve("away"));
    assertThat(validity(format)).isNotEqualTo(first);
  }

  @ParameterizedTest
  @EnumSource
  void validityDiffersThoughTheInodeIsReused(Format format) throws IOException {
    assumeTrue(Files.getFileStore(dir).supportsFileAttributeView("user"));
    List<String> validities = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      validities.add(validity(format).replaceFirst("inode \\d+", ""));
      try (Stream<Path> all = Files.walk(dest())) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
    assertThat(validities).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @EnumSource
  void doesNotGoOnInAFolderThatWasReplaced(Format format) throws IOException {
    try (FolderWriter writer = open(format)) {
      writer.write(ONE);
      Files.move(dest(), dir.resolve("away"));
      assertThatThrownBy(() -> writer.write(ONE)).hasMessageContaining("removed it");
      try (FolderWriter other = open(format)) {
        assertThatThrownBy(() -> writer.write(ONE)).hasMessageContaining("replaced it");
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFolderMadeAlongWithItsChildCountsAsCreatedOnce(Format format) throws IOException {
    Folder child = Folder.of(List.of("A", "B"));
    List<Folder> parents = List.of(Folder.TOP, Folder.of(List.of("A")));
    Sink sink = sink(format, dest(), parents.get(0), parents.get(1), child);
    sink.open(child).close();
    for (boolean first : List.of(true, false)) {
      for (Folder parent : parents) {
        try (FolderWriter writer = sink.open(parent)) {
          assertThat(writer.created()).as(parent.name()).isEqualTo(first);
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aGuardThatRefusesLeavesNothing(Format format) throws IOException {
    FolderWriter.Guard refusing =
        () -> {
          throw new IOException("the lease is lost");
        };
    try (FolderWriter writer = open(format)) {
      assertThatThrownBy(() -> writer.write(ONE, refusing)).hasMessageContaining("lease is lost");
    }
    assertThat(Stores.tree(dir).values()).noneMatch(text -> text.contains("tea"));
  }

  @ParameterizedTest
  @CsvSource({"MAILDIR", "EML"})
  void aFenceTakesWhatALiveProcessHasPrepared(Format format) throws IOException {
    try (FolderWriter writer = open(format)) {
      List<Path> staged = new ArrayList<>();
      writer.write(ONE, () -> staged.addAll(staged()));
      long other = ProcessHandle.current().parent().orElseThrow().pid();
      Path frozen =
          staged
              .get(0)
              .resolveSibling("mailmend-" + other + "-" + System.currentTimeMillis() + "-1");
      Files.writeString(frozen, TEXT);

      try (FolderWriter successor = open(format)) {
        assertThat(frozen).exists();
        successor.fence();
        assertThat(frozen).doesNotExist();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"MAILDIR", "EML"})
  void aWriterThatWasFencedAfterItsGuardAgreedWritesNothing(Format format) throws IOException {
    try (FolderWriter writer = open(format)) {
      assertThatThrownBy(() -> writer.write(ONE, () -> Files.delete(staged().get(0))))
          .hasMessageContaining("removed");
    }
    assertThat(Stores.tree(dir).values()).noneMatch(text -> text.contains("tea"));
  }

  @ParameterizedTest
  @EnumSource
  void namesExactlyTheFlagsThatAreNotReadBack(Format format) throws IOException {
    String keywords =
        IntStream.range(0, 30).mapToObj(n -> "k" + n).collect(Collectors.joining(" "));
    String flags = "\\Seen \\Answered \\Flagged \\Draft \\Deleted \\Junk a,b " + keywords;
    try (FolderWriter writer = open(format)) {
      writer.write(List.of(mail(TEXT, flags)));
      List<String> lost = new ArrayList<>(Flags.parse(flags).names());
      lost.removeAll(Stores.read(format, dest()).mail.get(0).entry().flags().names());
      assertThat(writer.droppedFlags()).isNotEmpty().containsExactlyInAnyOrderElementsOf(lost);
    }
  }

  private List<Path> staged() throws IOException {
    try (Stream<Path> all = Files.walk(dest())) {
      return all.filter(path -> path.getFileName().toString().startsWith("mailmend-")).toList();
    }
  }

  private String validity(Format format) throws IOException {
    try (FolderWriter writer = open(format)) {
      return writer.validity();
    }
  }

  private FolderWriter open(Format format) throws IOException {
    return sink(format, dest()).open(Folder.TOP);
  }

  private Path dest() {
    return dir.resolve("dest");
  }
}
