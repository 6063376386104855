package dev.mailmend.io.file;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupSyncTest {
  @TempDir Path dir;

  /** Linux refuses to sync /dev/null, while a sync of the directory's file system succeeds. */
  @ParameterizedTest
  @ValueSource(ints = {3, 250})
  @EnabledOnOs(OS.LINUX)
  void aFailureThatOnlyTheFileItselfTellsFailsItsGroupAlone(int size) throws IOException {
    List<Path> files = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      files.add(Files.writeString(dir.resolve("file" + i), "text"));
    }
    try (GroupSync sync = new GroupSync(dir)) {
      Path failing = Files.createSymbolicLink(dir.resolve("failing"), Path.of("/dev/null"));
      files.add(size / 2, failing);
      assertThatThrownBy(() -> sync.sync(files)).isInstanceOf(IOException.class);

      files.remove(failing);
      sync.sync(files);
    }
  }
}
