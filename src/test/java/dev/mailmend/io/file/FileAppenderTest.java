package dev.mailmend.io.file;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.Closeables;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileAppenderTest {
  @TempDir Path dir;

  @ParameterizedTest(name = "{1} bytes after {0}, where {2} were expected")
  @CsvSource({
    "0, 10, 10",
    "4095, 2, 2",
    "100, 3000000, 10",
    "100, 10, 3000000",
    "0, 4194304, 4194304",
    "4096, 2000000, 2000000",
    "5000, 9000001, 9000001"
  })
  void appendsExactlyWhatItIsGiven(int old, int added, long expected) throws IOException {
    assertAppends(old, added, expected, false);
    assertAppends(old, added, expected, FileAppender.suitsPastCache(dir));
  }

  private void assertAppends(int old, int added, long expected, boolean pastCache)
      throws IOException {
    byte[] all = new byte[old + added];
    new Random(1).nextBytes(all);
    Path file = Files.write(dir.resolve("file"), Arrays.copyOf(all, old));

    try (FileChannel channel =
            FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
        FileAppender appender = new FileAppender(file, channel, expected, pastCache)) {
      for (int done = old; done < all.length; ) {
        int count = Math.min(all.length - done, appender.buffer().remaining());
        appender.buffer().put(all, done, count);
        appender.append();
        appender.startWriteBack();
        done += count;
      }
      appender.sync();
    }

    assertThat(Arrays.mismatch(Files.readAllBytes(file), all)).isEqualTo(-1);
  }

  @Test
  void closingTwiceLendsNoBufferToTwoWriters() throws IOException {
    Path file = Files.createFile(dir.resolve("file"));
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      FileAppender closed = new FileAppender(file, channel, 1 << 24, false);
      closed.close();
      closed.close();
      try (FileAppender one = new FileAppender(file, channel, 1 << 24, false);
          FileAppender other = new FileAppender(file, channel, 1 << 24, false)) {
        assertThat(one.buffer()).isNotSameAs(other.buffer());
      }
    }
  }

  @Test
  void writersBeyondTheStockOfNativeBuffersGetOthers() throws IOException {
    Path file = Files.createFile(dir.resolve("file"));
    List<FileAppender> open = new ArrayList<>();
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      for (int i = 0; i < 10; i++) {
        open.add(new FileAppender(file, channel, 1 << 24, false));
      }
      assertThat(open).filteredOn(appender -> appender.buffer().isDirect()).hasSizeBetween(1, 4);
    } finally {
      Closeables.closeAll(open);
    }
  }
}
