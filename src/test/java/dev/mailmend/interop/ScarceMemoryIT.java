package dev.mailmend.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Stores;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only serves speed must not fail a job, or print anything, when memory is short. */
class ScarceMemoryIT {
  @TempDir Path dir;

  @Test
  void anMboxIsWrittenWithoutNativeBuffers() throws Exception {
    String entry = "From a@b Thu Aug 22 12:36:23 2002\nSubject: tea\n\n" + "text\n".repeat(400_000);
    Path source = Stores.file(dir, "in.mbox", entry);
    Path dest = dir.resolve("out.mbox");

    new Mailmend(dir).jvm("-XX:MaxDirectMemorySize=3m").run("run", source, dest).expect(0);

    assertThat(dest).hasSameBinaryContentAs(source);
  }
}
