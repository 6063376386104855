package dev.mailmend.interop;

import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.io.file.Directories;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.mbox.Deliverer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs in place that are killed, meet a full disk or a lock, or change what a server has indexed.
 */
class InPlaceIT {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String BROKEN = "=?iso-8859-1?Q?caf=E9?=";
  private static final String MENDED = "=?UTF-8?B?Y2Fmw6k=?=";
  private static final int MESSAGES = 1800;
  private static final int KILLS = 4;
  private static final int ROUNDS = 3;
  private static final int KILLED = 128 + 9;

  @TempDir Path dir;
  private Path archive;
  private Mailmend mailmend;

  @BeforeEach
  void name() {
    archive = dir.resolve("archive");
    mailmend = new Mailmend(dir);
  }

  @ParameterizedTest
  @EnumSource(names = {"EML", "MBOX", "MAILDIR"})
  void aKillLeavesEachFileWholeAndARerunFinishes(Format format) throws Exception {
    int partlyDone = 0;
    // On a busy machine a run may finish before the kill reaches it, which leaves nothing to kill.
    for (int round = 0; partlyDone == 0 && round < ROUNDS; round++) {
      archive = dir.resolve("archive" + round);
      List<String> original = layOut(format, "body\n");
      partlyDone = killRuns(format, original);
      assertRerunFinishes(original);
    }
    assertThat(partlyDone).isPositive();
  }

  /** Returns how many of the kills found the archive partly done. */
  private int killRuns(Format format, List<String> original) throws Exception {
    Path record = Path.of(archive + ".mailmend", "changes.jsonl");
    Random random = new Random(5);
    int partlyDone = 0;
    for (int kill = 0; kill < KILLS; kill++) {
      // By turns while a seeded file is put in place, and while new versions are being written.
      boolean committing = kill % 2 == 0;
      Path watched = archive.resolve(fileOf(format, kill * MESSAGES / KILLS + random.nextInt(300)));
      long size = Directories.sizeOf(watched);
      long recorded = Directories.sizeOf(record);
      try (Mailmend.Running run = mailmend.start("run", "--in-place", archive)) {
        while (run.process().isAlive()
            && (committing
                ? Directories.sizeOf(watched) == size
                : Directories.sizeOf(record) == recorded)) {
          Thread.sleep(1);
        }
      }
      long done = assertWhollyOldOrNew(original);
      partlyDone += done > 0 && done < original.size() ? 1 : 0;
    }
    return partlyDone;
  }

  @ParameterizedTest
  @EnumSource(names = {"EML", "MBOX", "MAILDIR"})
  void aFullDiskLeavesEachFileWholeAndARerunFinishes(Format format) throws Exception {
    List<String> original = layOut(format, "a long body\n".repeat(400_000));

    Cli.Result full =
        new Mailmend(dir).under("prlimit", "--fsize=3000000").run("run", "--in-place", archive);
    assertThat(full.expect(74).err()).contains("make room").hasLineCount(1);
    assertThat(assertWhollyOldOrNew(original)).isLessThan(original.size());
    assertThat(Stores.tree(archive)).hasSameSizeAs(original);
    assertRerunFinishes(original);
  }

  @Test
  void leavesAnMboxThatAnotherProgramHasLocked() throws Exception {
    String text = FROM + message(1, "body\n");
    file(dir, "archive", text);
    try (FileChannel channel = FileChannel.open(archive, WRITE);
        FileLock lock = channel.lock()) {
      assertThat(mailmend.run("run", "--in-place", archive, "--retries", 0).expect(75).err())
          .contains("has it locked");
    }
    Path dotLock = file(dir, "archive.lock", ProcessHandle.current().pid() + "\n");
    assertThat(mailmend.run("run", "--in-place", archive, "--retries", 0).expect(75).err())
        .contains("archive.lock exists");
    assertThat(dotLock).exists();
    assertThat(archive).hasContent(text);
  }

  /** Each step of the swap ends with a sync, so a kill at each of those in turn meets them all. */
  @ParameterizedTest
  @ValueSource(strings = {"fsync", "fdatasync"})
  void aKillAtAnyStepLosesNothingOfADelivererThatHasTheMboxOpen(String call) throws Exception {
    String late = FROM + "Subject: late\n\nbody\n\n";
    String text = FROM + message(1, "body\n") + "\n";
    int kills = 0;
    for (int status = KILLED; status == KILLED; ) {
      Path mbox = file(dir, call + kills + "/mbox", text);
      List<String> strace = new ArrayList<>(List.of("strace", "-f", "-o", "/dev/null"));
      for (String name : List.of("", "mbox", ".mbox.end0.mailmend", ".mbox.end1.mailmend")) {
        strace.addAll(List.of("-P", mbox.resolveSibling(name).toString()));
      }
      strace.addAll(List.of("-e", "inject=" + call + ":signal=KILL:when=" + (kills + 1)));
      Path state = dir.resolve(call + kills + ".state");
      try (Deliverer deliverer = new Deliverer(mbox)) {
        status =
            new Mailmend(dir)
                .under(strace.toArray(String[]::new))
                .run("run", "--in-place", mbox, "--state", state)
                .status();
        assertThat(Stores.text(mbox)).isIn(text, text.replace(BROKEN, MENDED));
        deliverer.write(late);
      }
      Cli.mailmend("run", "--in-place", mbox, "--state", state).expect(0);
      assertThat(Stores.tree(mbox.getParent()))
          .isEqualTo(Map.of("mbox", text.replace(BROKEN, MENDED) + late));
      kills += status == KILLED ? 1 : 0;
    }
    assertThat(kills).isGreaterThan(2);
  }

  @Test
  void dovecotServesAMaildirThatItHadIndexed() throws Exception {
    try (Dovecot dovecot = Dovecot.start()) {
      Path maildir = dovecot.maildir("ann");
      Folder drafts = Folder.of(List.of("Entwürfe", "Alt"));
      try (FolderWriter writer = Stores.sink(Format.MAILDIR, maildir).open(drafts)) {
        writer.write(
            List.of(
                Stores.mail(message(1, "body\n"), "\\Seen Later"),
                Stores.mail("Subject: tea\n\nbody\n", "")));
      }
      dovecot.adopt("ann");
      assertThat(fetch(dovecot))
          .contains(BROKEN, "\"tea\"", "\\Seen", "Later", "LSUB () \".\" Entw&APw-rfe.Alt");

      dovecot.awaitNoSession();
      mailmend.run("run", "--in-place", "maildir:" + maildir).expect(0);

      int wireSize = message(1, "body\n").replace(BROKEN, MENDED).replace("\n", "\r\n").length();
      assertThat(fetch(dovecot))
          .contains(
              "* 2 EXISTS",
              "\"" + MENDED + "\"",
              "\"tea\"",
              "\\Seen",
              "Later",
              "RFC822.SIZE " + wireSize,
              "03-Mar-2009")
          .doesNotContain(BROKEN);
      assertThat(dovecot.log()).doesNotContain("Error", "Warning: Maildir");
    }
  }

  /** The transcript of a session that fills the server's caches. */
  private static String fetch(Dovecot dovecot) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), dovecot.port())) {
      String commands =
          """
          a LOGIN ann secret
          b LSUB "" *
          c SELECT Entw&APw-rfe.Alt
          d FETCH 1:* (FLAGS INTERNALDATE RFC822.SIZE ENVELOPE BODY.PEEK[])
          e LOGOUT
          """;
      socket.setSoTimeout(60_000);
      socket.getOutputStream().write(commands.replace("\n", "\r\n").getBytes(US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  /** Writes an archive with one special body in the middle, and answers the text of each file. */
  private List<String> layOut(Format format, String special) throws IOException {
    Map<String, String> files = new HashMap<>();
    for (int n = 0; n < MESSAGES; n++) {
      String message = message(n, n == MESSAGES / 2 ? special : "body\n");
      String entry = format == Format.MBOX ? FROM + message + "\n" : message;
      files.merge(fileOf(format, n), entry, String::concat);
    }
    for (Map.Entry<String, String> file : files.entrySet()) {
      file(archive, file.getKey(), file.getValue());
    }
    return files.values().stream().sorted().toList();
  }

  private static String fileOf(Format format, int message) {
    if (format == Format.MBOX) {
      return "Folder" + message / 150;
    }
    return format == Format.EML ? message + ".eml" : "cur/" + message + ".host:2,S";
  }

  /** Answers how many files are new. */
  private long assertWhollyOldOrNew(List<String> original) throws IOException {
    Map<String, String> files = Stores.tree(archive);
    files.keySet().removeIf(name -> name.matches("tmp/.*|.*\\.lock|.*\\.mailmend(/.*)?"));
    assertThat(files.values()).noneMatch(text -> text.contains(BROKEN) && text.contains(MENDED));
    List<String> undone =
        files.values().stream().map(text -> text.replace(MENDED, BROKEN)).sorted().toList();
    assertThat(undone.equals(original)).as("each file is there once, and whole").isTrue();
    return files.values().stream().filter(text -> text.contains(MENDED)).count();
  }

  private void assertRerunFinishes(List<String> original) throws Exception {
    mailmend.run("run", "--in-place", archive).expect(0);
    assertThat(assertWhollyOldOrNew(original)).isEqualTo(original.size());
    Map<String, String> files = Stores.tree(archive);
    assertThat(files).as("nothing is left behind").hasSameSizeAs(original);
    files.forEach(
        (name, text) -> {
          if (name.startsWith("cur/")) {
            assertThat(name).contains(",S=" + text.length() + ",").endsWith(":2,S");
          }
        });

    mailmend.run("restore", "--in-place", archive).expect(0);
    assertThat(assertWhollyOldOrNew(original)).isZero();
  }

  private static String message(int number, String body) {
    return "Message-ID: <" + number + "@example.org>\nSubject: " + BROKEN + "\n\n" + body;
  }
}
