package dev.mailmend.interop;

import static dev.mailmend.cli.Cli.mailmend;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.imap.Fixtures.Seen;
import dev.mailmend.store.registry.LocalStores;
import dev.mailmend.store.registry.Locations;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs that are killed and cut off again and again, while mail keeps coming to the source. */
class KillIT extends Migration {
  private static final int KILLS = 20;
  private static final int SIGKILL = 128 + 9;

  @ParameterizedTest
  @ValueSource(strings = {"imap", "maildir", "mbox"})
  // Most of the time goes to waiting for retries, so the cases share it.
  @Execution(ExecutionMode.CONCURRENT)
  void everyMessageArrivesOnce(String kind) throws Exception {
    start();
    boolean imap = kind.equals("imap");
    Path disk = imap ? dovecot.maildir("new") : scratch.resolve("new");
    // An APPEND cannot be resumed half way, so now and then the link must hold for a large one.
    var lengths = new Random(1);
    var gaps =
        IntStream.iterate(1, i -> i + 1)
            .mapToLong(i -> i % 4 == 0 ? 3_000_000 : lengths.nextInt(300_000))
            .iterator();
    var points = new Random(2);
    try (var proxy = new Proxy(dovecot.port(), gaps::nextLong)) {
      String destination = imap ? proxy.url("new") : kind + ":" + disk;
      Object[] job = {"run", proxy.url("old"), destination};

      for (int kills = 0; kills < KILLS; ) {
        long coming = sample.add(40, 4000) + (kills % 7 == 3 ? sample.add(1, 1_200_000) : 0);
        long point = size(disk.toFile()) + 1 + points.nextLong(coming * 3 / 4);
        try (var running = process().start(job)) {
          while (running.process().isAlive() && size(disk.toFile()) < point) {
            Thread.sleep(1);
          }
          running.kill();
          var result = running.await();
          assertThat(result.status()).as(result.err()).isIn(0, SIGKILL);
          kills += result.status() == SIGKILL ? 1 : 0;
        }
      }
      mailmend(job).expect(0);

      assertThat(proxy.cuts()).isGreaterThan(5);
      assertSame(arrived(imap, destination), sample.mended());

      deleteLedger();
      mailmend(job).expect(0);

      assertSame(arrived(imap, destination), sample.mended());
    }
    assertSame(Owner.letters(dovecot, "old"), sample.letters());
  }

  /** With java.io, to which a file that vanishes meanwhile is no error. */
  private static long size(File file) {
    File[] children = file.listFiles();
    return children == null ? file.length() : Arrays.stream(children).mapToLong(KillIT::size).sum();
  }

  private List<Letter> arrived(boolean imap, String destination) throws Exception {
    if (imap) {
      return Owner.letters(dovecot, "new");
    }
    List<Letter> letters = new ArrayList<>();
    var files = (Location.Local) Locations.source(destination);
    try (Source source = LocalStores.source(files, OptionValues.NONE, ReadingRules.USUAL)) {
      for (Folder folder : source.folders()) {
        Seen seen = Seen.in(source, folder);
        for (int i = 0; i < seen.texts.size(); i++) {
          Entry entry = seen.entries.get(i);
          String text =
              seen.texts
                  .get(i)
                  .replaceAll("\r?\n", "\r\n")
                  .replaceAll("(?m)^(X-)?(Status|Keywords|IMAPbase):.*\r\n", "");
          letters.add(new Letter(folder.name(), text, entry.flags(), entry.arrival()));
        }
      }
    }
    return letters;
  }
}
