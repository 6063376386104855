package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reruns in which a message could be taken for another that has its content or had its name. */
class TwinsTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void filesThatSwapTheirNamesAreNotCopiedAgain(boolean ledgerLost) throws IOException {
    arrive("1.eml", 1, 10);
    arrive("2.eml", 2, 20);
    run(Format.EML);
    arrive("1.eml", 2, 20);
    arrive("2.eml", 1, 10);
    if (ledgerLost) {
      Files.delete(dir.resolve("out.mailmend/ledger.db"));
    }
    run(Format.EML);

    assertThat(read(Format.EML, dir.resolve("out")).texts()).containsExactly(mended(1), mended(2));
  }

  @Test
  void aTwinUnderTheOldNameOfARenamedFileArrives() throws IOException {
    Path first = arrive("b.eml", 1, 10);
    run(Format.EML);
    Files.move(first, first.resolveSibling("a.eml"));
    arrive("b.eml", 1, 20);
    run(Format.EML);

    assertThat(read(Format.EML, dir.resolve("out")).texts()).containsExactly(mended(1), mended(1));
  }

  @Test
  void aDeletedTwinDoesNotTakeTheCopyOfALiveOne() throws IOException {
    Path live = arrive("cur/1.a:2,S", 1, 10);
    Path deleted = arrive("cur/2.a:2,T", 1, 20);
    run(Format.MAILDIR);
    Files.move(deleted, deleted.resolveSibling("3.a:2,T"));
    Files.move(live, live.resolveSibling("4.a:2,S"));
    run(Format.MAILDIR);

    assertThat(read(Format.MAILDIR, dir.resolve("out")).flags())
        .containsExactlyInAnyOrder("\\Seen", "\\Deleted");
  }

  private Path arrive(String name, int number, int second) throws IOException {
    Path message = file(dir.resolve("in"), name, faulty(number));
    return Files.setLastModifiedTime(
        message, FileTime.fromMillis(1_600_000_000_000L + 1000L * second));
  }

  private void run(Format format) {
    mailmend(
            "run",
            format.scheme() + ":" + dir.resolve("in"),
            format.scheme() + ":" + dir.resolve("out"))
        .expect(0);
  }
}
