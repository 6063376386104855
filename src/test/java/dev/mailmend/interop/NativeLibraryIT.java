package dev.mailmend.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mailmend.cli.Cli;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where SQLite's native library is unpacked, and that no copy stays there. */
class NativeLibraryIT {
  @TempDir Path dir;
  private Path source;
  private Path dest;
  private Path temporary;
  private Mailmend mailmend;

  @BeforeEach
  void prepare() throws IOException {
    source = Stores.file(dir, "in/1.eml", "Subject: tea\n\nbody\n").getParent();
    dest = dir.resolve("out");
    temporary = Files.createDirectory(dir.resolve("tmp"));
    mailmend =
        new Mailmend(dir)
            .jvm("-Dorg.sqlite.tmpdir=")
            .jvm("-Djava.io.tmpdir=" + temporary)
            .jvm("-Duser.home=" + temporary);
    for (String name : new String[] {"TMPDIR", "XDG_RUNTIME_DIR", "XDG_CACHE_HOME", "HOME"}) {
      mailmend.env(name, temporary);
    }
  }

  @Test
  void aKilledRunLeavesNoCopyAndClearsAwayThatOfAnEarlierOne() throws Exception {
    Stores.file(temporary, "mailmend-sqlite-999999999-1/libsqlitejdbc.so", "");
    try (Mailmend.Running run = mailmend.start("run", "--watch", source, dest)) {
      while (run.process().isAlive() && Files.notExists(dest.resolve("1.eml"))) {
        Thread.sleep(10);
      }
      assertThat(run.process().isAlive()).isTrue();
    }
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void takesAnotherPlaceWhereTheTemporaryDirectoryIsNoexec() throws Exception {
    Path home = Files.createDirectory(dir.resolve("home"));
    withNoexec().env("HOME", home).run("run", source, dest).expect(0);
    assertThat(dest.resolve("1.eml")).exists();
    assertThat(home).isEmptyDirectory();
  }

  @Test
  void saysWhatToDoWhereEveryPlaceIsNoexec() throws Exception {
    Cli.Result result = withNoexec().run("run", source, dest).expect(74);
    assertThat(result.err()).contains(temporary + ": it is mounted noexec", "set TMPDIR");
    assertThat(result.err()).hasLineCount(1);
  }

  /** The mounts are in a namespace of the process's own. */
  private Mailmend withNoexec() throws Exception {
    assumeTrue(new ProcessBuilder("unshare", "-rm", "true").start().waitFor() == 0);
    String mounts =
        "for d in \"$0\" /var/tmp; do mount --rbind \"$d\" \"$d\""
            + " && mount -o remount,bind,noexec \"$d\" || exit 1; done; exec \"$@\"";
    return mailmend.under("unshare", "-rm", "sh", "-c", mounts, temporary.toString());
  }
}
