package dev.mailmend.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One folder that is mended on several threads, with large messages among the small ones. */
class AllCoresTest {
  private static final int MESSAGES = 3000;

  @TempDir Path dir;

  @Test
  void everyMessageArrivesMendedAndInItsPlace() throws IOException {
    Path source = Files.writeString(dir.resolve("in.mbox"), mbox("Gr\u00fc\u00dfe"), UTF_8);
    Path dest = dir.resolve("out.mbox");

    Cli.mailmend("run", source, dest).expect(0);
    Cli.mailmend("run", source, dest).expect(0);
    Cli.mailmend(
            "restore",
            dest,
            dir.resolve("back.mbox"),
            "--changes",
            dest + ".mailmend/changes.jsonl")
        .expect(0);

    assertThat(dest)
        .hasSameBinaryContentAs(
            Files.writeString(dir.resolve("expected"), mbox("=?UTF-8?B?R3LDvMOfZQ==?=")));
    assertThat(dir.resolve("back.mbox")).hasSameBinaryContentAs(source);
  }

  /** The largest is more than the writer's buffer holds, so it is written back in steps. */
  private static String mbox(String subject) {
    StringBuilder text = new StringBuilder();
    for (int number = 0; number < MESSAGES; number++) {
      int lines = number == 1500 ? 700_000 : number % 700 == 0 ? 60_000 : 20;
      text.append("From a@b Thu Aug 22 12:36:23 2002\nMessage-ID: <" + number + "@b>\n")
          .append("Subject: " + (number % 3 == 0 ? subject : "plain") + "\n\n")
          .append("a line of the body\n".repeat(lines))
          .append(number % 200 == 0 ? ">From here\n\n" : "\n");
    }
    return text.toString();
  }
}
