package dev.mailmend.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.cli.output.Logging;
import dev.mailmend.cli.output.ShutdownHook;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.job.plan.ExitStatus;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Runs a few small commands, so that bin/mailmend learns which classes they load and can put those
 * in a class-data archive.
 */
public final class ClassDataTraining {
  private static final byte[] MESSAGE =
      """
      DKIM-Signature: v=1; d=example.org; h=cc
      From: =?iso-8859-1?Q?J=F6rg?= <j@example.org>, (=?koi8-r?B?8NLJ18XU?=) k@example.org
      To: =?iso-2022-jp?B?GyRCJCIbKEI=?= <a@example.org>, =?gb2312?B?z8I=?= <b@example.org>
      Cc: =?windows-1250?Q?=E8?= <c@example.org>
      Subject: R\u00e9union d\u00e9plac\u00e9e \u00e0 jeudi
      Date: 3 Mar 09 10:15 GMT
      Content-Type: multipart/mixed; boundary=b

      --b
      Content-Type: text/plain; charset=utf-8; name*=iso-8859-1''caf%E9.txt

      Text.
      --b--
      """
          .getBytes(ISO_8859_1);

  private ClassDataTraining() {}

  /** Takes {@code light} or {@code full}, and an empty directory to work in. */
  public static void main(String[] args) throws IOException {
    Logging.configure(Terminal.system());
    if (args[0].equals("light")) {
      run("filter", "--signed", "repair", "--fix", "dates,message-id", "--verbose");
      run("filter", "--quiet=true", "--profile", "utf8");
      run("decode", "--explain", "=?iso-8859-1?Q?caf=E9?=");
      run("encode", "caf\u00e9");
    } else {
      Path eml = Files.createDirectories(Path.of(args[1], "eml"));
      Files.write(eml.resolve("message.eml"), MESSAGE);
      String mbox = "mbox:" + eml.resolveSibling("first.mbox");
      run("run", "eml:" + eml, "eml:" + eml.resolveSibling("mended"));
      run("run", "eml:" + eml, mbox, "--signed", "keep");
      run("run", mbox, "maildir:" + eml.resolveSibling("Maildir"), "--json");
      run("check", mbox);
      run("run", "mbox:" + writeArchive(eml.resolveSibling("large.mbox")), mbox + "2");
    }
    ShutdownHook.exit(ExitStatus.DONE);
  }

  /** Writes enough mail for several batches and groups, with messages too large for memory. */
  private static Path writeArchive(Path mbox) throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(mbox))) {
      for (int i = 0; i < 12; i++) {
        out.write("From a@example.org Tue Mar  3 10:15:00 2009\n".getBytes(ISO_8859_1));
        out.write(i % 2 == 0 ? MESSAGE : "Subject: Plain\n\n".getBytes(ISO_8859_1));
        out.write("AAAAAAA\n".repeat(i < 2 ? 150_000 : 20_000).getBytes(ISO_8859_1));
        out.write('\n');
      }
    }
    return mbox;
  }

  private static void run(String... args) {
    Terminal system = Terminal.system();
    var input = new ByteArrayInputStream(MESSAGE);
    new Main(new Terminal(input, system.out(), system.err(), system.environment(), true)).run(args);
  }
}
