package dev.mailmend.job.transfer;

import static dev.mailmend.job.Samples.crlf;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.ServerSetup;
import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.io.net.Access;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.Pacing;
import dev.mailmend.job.option.SelectionOptions;
import dev.mailmend.job.summary.Note;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Two workers with ledgers of their own, of which one freezes after its last look at its lease. */
class FrozenWorkerTest {
  @RegisterExtension
  static final GreenMailExtension SERVER =
      new GreenMailExtension(new ServerSetup(0, "127.0.0.1", "imap").dynamicPort());

  @TempDir Path dir;

  @Test
  void aWorkerThatWakesLeavesNoSecondCopy() throws Exception {
    SERVER.setUser("ann", "secret");
    mbox(dir.resolve("in"), 1, 2, 2);
    AtomicInteger checks = new AtomicInteger();
    WriteLease freezesInItsWrite =
        () -> {
          // The first check comes before the folder is opened, and the second within the first
          // write.
          if (checks.incrementAndGet() == 2) {
            assertThat(work("successor", () -> {}).summary().total().delivered()).isEqualTo(3);
          }
        };

    JobResult woken = work("frozen", freezesInItsWrite);

    assertThat(woken.failure()).isNull();
    assertThat(woken.summary().count(Note.Kind.SURPLUS)).isEqualTo(3);
    try (Source account = account().source(OptionValues.NONE)) {
      assertThat(Stores.read(account).texts())
          .containsExactly(crlf(faulty(1)), crlf(faulty(2)), crlf(faulty(2)));
    }
    assertThat(work("frozen", () -> {}).summary().total().alreadyThere()).isEqualTo(3);
  }

  private JobResult work(String worker, WriteLease lease) throws IOException {
    Location from = Locations.source("mbox:" + dir.resolve("in"));
    TransferSettings settings =
        TransferSettings.of(from, account(), dir.resolve(worker), null, null, false, 1, Map.of());
    Source source = Stores.source(Format.MBOX, dir.resolve("in"));
    return JobRoute.run(
        new Job(
            from,
            source,
            new Transfer(settings, lease),
            SelectionOptions.selection(OptionValues.NONE),
            new Pacing(1, 0, 0, 0, 0, null)),
        null);
  }

  private static StoreAccess account() throws IOException {
    return new StoreAccess(
        Locations.source("imap://ann@127.0.0.1:" + SERVER.getImap().getPort()),
        new Access(() -> "secret", false, null, null, false, Duration.ofSeconds(30)));
  }
}
