package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mboxUpTo;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.local.Stores.file;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.JobHandle;
import dev.mailmend.JobNote;
import dev.mailmend.Mailmend;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What {@code --mirror} removes and what it must leave. The simulation adds kills and IMAP. */
class MirrorTest {
  @TempDir Path dir;
  private Path in;
  private Path out;
  private Format format = Format.MAILDIR;

  @BeforeEach
  void paths() {
    in = dir.resolve("in");
    out = dir.resolve("out");
  }

  @ParameterizedTest
  @EnumSource
  void deletionsAndMovesFollowAndTheOwnersMailStays(Format kind) throws IOException {
    format = kind;
    mbox(in.resolve("A"), 1, 2, 2, 3, 4);
    mbox(in.resolve("B"), 5);
    mirror(0);
    ownerAdds("A", 90);
    mbox(in.resolve("A"), 2, 4);
    mbox(in.resolve("B"), 5, 3);
    Map<String, String> before = Stores.tree(out);

    assertThat(mirror(0, "--dry-run"))
        .containsPattern("would move +1\nwould remove +2\n")
        .contains("A: would remove message ");
    assertThat(Stores.tree(out)).isEqualTo(before);
    assertThat(mirror(0, "--json")).contains("\"moved\":1,\"removed\":2", "\"kind\":\"removed\"");
    assertThat(tree()).isEqualTo("{A=[2, 4, 90], B=[3, 5]}");
    assertThat(mirror(0)).doesNotContain("moved");
  }

  @ParameterizedTest
  @EnumSource
  void aRenameIsNoRemovalAndTheOldFolderGoesUnlessTheOwnerUsesIt(Format kind) throws IOException {
    format = kind;
    mboxUpTo(in.resolve("Plans"), 30);
    mbox(in.resolve("Plans.sbd/Old"), 40);
    mbox(in.resolve("Used"), 50);
    mirror(0);
    ownerAdds("Used", 90);
    Files.move(in.resolve("Plans"), in.resolve("Projects"));
    Files.move(in.resolve("Plans.sbd"), in.resolve("Projects.sbd"));
    Files.delete(in.resolve("Used"));

    assertThat(mirror(0)).containsPattern("moved +31\nremoved +1\n").contains("stays at");
    assertThat(tree()).isEqualTo("{Projects=" + upTo(0, 30) + ", Projects/Old=[40], Used=[90]}");
    assertThat(mirror(0)).doesNotContain("Plans", "Used");
  }

  @Test
  void flagsThatTheOwnerHasChangedGoAlongWithAMove() throws IOException {
    file(in, ".A/cur/1:2,FS", faulty(1));
    file(in, ".B/cur/2:2,", faulty(2));
    Files.createDirectories(in.resolve("cur"));
    mirror(0);
    Path copy =
        out.resolve(".A/cur/" + Stores.tree(out.resolve(".A/cur")).keySet().iterator().next());
    Files.move(copy, Path.of(copy.toString().replace(":2,FS", ":2,RST")));
    Files.move(in.resolve(".A/cur/1:2,FS"), in.resolve(".B/cur/1:2,DFS"));

    mirror(0);
    assertThat(tree()).isEqualTo("{A=[], B=[1, 2]}");
    assertThat(Stores.read(format, out).flags()).containsOnly("", "\\Answered \\Draft \\Seen");
  }

  /** Each stage gives the source's folders A, B and C. The owner empties A after the first. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a move                      | 1;;   | ;1;     |          | {A=[], B=[], C=[]}
          two moves                   | 1;;   | ;1; ;;1 |          | {A=[], B=[], C=[]}
          a rename                    | 1;;   | -;1;    |          | {B=[], C=[]}
          asked for again             | 1;;   | -;1;    | --recopy | {B=[1], C=[]}
          copied, and later deleted   | 1;;   | 1;1; ;1;|          | {A=[], B=[1], C=[]}
          in both from the start      | 1;1;  | ;1;     |          | {A=[], B=[1], C=[]}
          a twin that was kept moves  | 1;1;  | ;;1     |          | {A=[], B=[], C=[1]}
          moved into two folders      | 1;;   | ;1;1    |          | {A=[], B=[1], C=[1]}
          """)
  void whatTheOwnerHasDeletedStaysAwayAfterAPlainMove(
      String name, String first, String later, String option, String tree) throws IOException {
    stage(first);
    mirror(0);
    for (String copy : Stores.tree(out.resolve(".A")).keySet()) {
      if (copy.matches("(cur|new)/.+")) {
        Files.delete(out.resolve(".A").resolve(copy));
      }
    }

    for (String stage : later.split(" ", -1)) {
      stage(stage);
      mirror(0, option == null ? new String[0] : new String[] {option});
    }
    mirror(0);
    assertThat(tree()).isEqualTo(tree);
  }

  private void stage(String folders) throws IOException {
    char name = 'A';
    for (String mail : folders.split(";", -1)) {
      Path file = in.resolve(String.valueOf(name++));
      mbox(file, mail.equals("1") ? new int[] {1} : new int[0]);
      if (mail.equals("-")) {
        Files.delete(file);
      }
    }
  }

  @ParameterizedTest(name = "{1} of {0}, limit {2}: status {3}")
  @CsvSource({
    "40, 20, 0, 0",
    "20, 20, 50, 0",
    "42, 21, 50, 0",
    "41, 21, 50, 1",
    "40, 30, 74, 1",
    "40, 30, 75%, 0",
    "25, 25, 100, 0"
  })
  void theLimitNeedsBothAShareAndANumber(int all, int deleted, String limit, int status)
      throws IOException {
    mboxUpTo(in.resolve("A"), all);
    mirror(0);
    mboxUpTo(in.resolve("A"), all - deleted);

    String said = mirror(status, "--mirror-limit", limit);
    assertThat(tree()).isEqualTo("{A=" + upTo(0, status == 0 ? all - deleted : all) + "}");
    assertThat(said.contains("give --mirror-limit")).isEqualTo(status == 1);
  }

  @Test
  void aWrongSourceDoesNotEmptyManySmallFolders() throws IOException {
    for (int i = 0; i < 3; i++) {
      mbox(in.resolve("F" + i), IntStream.range(10 * i, 10 * i + 10).toArray());
    }
    mirror(0);
    String before = tree();
    Files.move(in, dir.resolve("unmounted"));
    mbox(in.resolve("Other"));

    assertThat(mirror(1)).contains("100% of the job's mail would go");
    assertThat(tree()).isEqualTo(before.replace("}", ", Other=[]}"));
  }

  @ParameterizedTest
  @EnumSource
  void anAdoptedCopyStaysAndStandsForMailThatComesBack(Format kind) throws IOException {
    format = kind;
    mbox(in.resolve("A"), 1);
    mbox(in.resolve("B"), 2);
    mirror(0);
    Files.delete(dir.resolve("out.mailmend/ledger.db"));
    mbox(in.resolve("A"), 1, 3);
    assertThat(mirror(0)).contains("A: 1 message(s) at the destination are not this job's copies");
    mbox(in.resolve("A"));

    assertThat(mirror(0)).contains("1 message(s) that have left the folder stay");
    assertThat(tree()).isEqualTo("{A=[1], B=[2]}");
    mbox(in.resolve("A"), 1);
    mirror(0);
    assertThat(tree()).isEqualTo("{A=[1], B=[2]}");
  }

  @ParameterizedTest
  @EnumSource
  void foldersThatShareATargetLoseOnlyTheirOwn(Format kind) throws IOException {
    format = kind;
    mbox(in.resolve("A"), 1, 2, 3);
    mbox(in.resolve("B"), 1, 4);
    mirror(0, "--map", "B=A");
    mbox(in.resolve("A"), 1, 2, 4);
    Files.delete(in.resolve("B"));

    mirror(0, "--map", "B=A");
    assertThat(tree()).isEqualTo("{A=[1, 2, 4]}");
  }

  @ParameterizedTest
  @CsvSource({"--map, A=C", "--map-regex, ^A$=C"})
  void aFolderThatGetsAnotherNameIsNamedOnce(String option, String rule) throws IOException {
    mbox(in.resolve("A"), 1);
    mbox(in.resolve("B"), 2);
    mirror(0);
    String notice = "earlier runs copied it under another name";

    assertThat(mirror(0, option, rule, "--dry-run")).contains("A: " + notice);
    assertThat(mirror(0, option, rule)).contains("A: " + notice).containsOnlyOnce(notice);
    assertThat(mirror(0, option, rule)).doesNotContain(notice);
    assertThat(tree()).isEqualTo("{A=[1], B=[2], C=[1]}");
  }

  /** Message 1 is old, 2 is large, and 3 is marked deleted. Only 4 leaves the source. */
  @ParameterizedTest(name = "{0}, renamed: {1}")
  @CsvSource({
    "--since=2015-01-01, false",
    "--since=2015-01-01, true",
    "--max-size=200, true",
    "--skip-deleted, false",
    "--skip-deleted, true",
    "--skip=INBOX:m2, false"
  })
  void mailThatIsLeftOutKeepsItsCopy(String option, boolean renamed) throws IOException {
    List<Path> files = new ArrayList<>();
    for (int n = 1; n <= 4; n++) {
      String text = (n == 2 ? "X-Long: " + "x".repeat(200) + "\n" : "") + faulty(n);
      files.add(file(in, "cur/m" + n + (n == 3 ? ":2,T" : ":2,"), text));
      Instant arrival = Instant.parse((n == 1 ? 2010 : 2020) + "-01-0" + n + "T00:00:00Z");
      Files.setLastModifiedTime(files.get(n - 1), FileTime.from(arrival));
    }
    mirror(0);
    Files.delete(files.remove(3));
    for (Path file : renamed ? files : List.<Path>of()) {
      Files.move(file, file.resolveSibling("x" + file.getFileName()));
    }

    mirror(0, option);
    assertThat(tree()).isEqualTo("{INBOX=[1, 2, 3]}");
  }

  @ParameterizedTest
  @CsvSource({"--exclude=A", "--include=B", "--before=2001-01-01"})
  void mailOutsideTheChoiceStaysThoughItHasLeft(String option) throws IOException {
    mbox(in.resolve("A"), 1);
    mbox(in.resolve("B"), 2);
    mirror(0);
    Files.delete(in.resolve("A"));

    mirror(0, option);
    assertThat(tree()).isEqualTo("{A=[1], B=[2]}");
  }

  @Test
  void deletionsWaitForAFolderThatCannotBeReadButMovesDoNot() throws IOException {
    mbox(in.resolve("A"), 1, 2, 3);
    mbox(in.resolve("B"), 4);
    file(in, "C.gz", Stores.gzip(Stores.text(mbox(dir.resolve("c"), 5, 6))));
    mirror(0);
    mbox(in.resolve("A"), 1);
    mbox(in.resolve("B"), 4, 2);
    String packed = Stores.text(in.resolve("C.gz"));
    file(in, "C.gz", packed.substring(0, packed.length() - 4));

    assertThat(mirror(1)).contains("they may have moved to C, which was not read to its end");
    assertThat(tree()).isEqualTo("{A=[1, 3], B=[2, 4], C=[5, 6]}");
  }

  @ParameterizedTest
  @CsvSource({"A.mbox, garbled", "A.mbox, link", "old.zip, cut"})
  void aFileThatIsDamagedIsNoDeletedFolder(String name, String damage) throws IOException {
    mbox(in.resolve("B"), 2);
    Path file = mbox(in.resolve("A.mbox"), 1);
    if (damage.equals("cut")) {
      try (var zip = new ZipOutputStream(Files.newOutputStream(in.resolve(name)))) {
        zip.putNextEntry(new ZipEntry("A.mbox"));
        Files.copy(file, zip);
      }
      Files.delete(file);
    }
    mirror(0);
    String before = tree();
    String bytes = Stores.text(in.resolve(name));
    Files.delete(in.resolve(name));
    if (damage.equals("link")) {
      Files.createSymbolicLink(in.resolve(name), dir.resolve("unmounted"));
    } else {
      file(in, name, damage.equals("cut") ? bytes.substring(0, 20) : "\0".repeat(bytes.length()));
    }

    assertThat(mirror(1)).contains("not removed: ");
    assertThat(tree()).isEqualTo(before).contains("A=[1]");
  }

  @Test
  void aFileThatIsNoMailAnyMoreKeepsItsCopy() throws IOException {
    file(in, "1.eml", faulty(1));
    file(in, "2.eml", faulty(2));
    mirror(0);
    file(in, "1.eml", "");

    mailmend("run", in, "maildir:" + out, "--mirror");
    assertThat(tree()).isEqualTo("{INBOX=[1, 2]}");
  }

  @Test
  void aFileThatMovesBetweenFoldersOfOneTargetKeepsItsOneCopy() throws IOException {
    format = Format.EML;
    file(in, "A/1.eml", faulty(1));
    file(in, "B/2.eml", faulty(2));
    mirror(0, "--map", "A=C", "--map", "B=C");
    Files.move(in.resolve("A/1.eml"), in.resolve("B/1.eml"));

    assertThat(mirror(0, "--map", "A=C", "--map", "B=C")).containsPattern("moved +1\n");
    assertThat(tree()).isEqualTo("{C=[1, 2]}");
    Files.delete(in.resolve("B/1.eml"));
    mirror(0, "--map", "A=C", "--map", "B=C");
    assertThat(tree()).isEqualTo("{C=[2]}");
  }

  @Test
  void aTwinInAnMboxKeepsTheCopyThatTheOwnerHasLeft() throws IOException {
    format = Format.MBOX;
    mbox(in, 1, 1, 2);
    mirror(0);
    String copies = Stores.text(out);
    file(dir, "out", copies.substring(copies.indexOf("\nFrom ") + 1));
    mbox(in, 1, 2);

    mirror(0);
    assertThat(tree()).isEqualTo("{INBOX=[1, 2]}");
  }

  @Test
  void worksInAJobList() throws IOException {
    mbox(in.resolve("A"), 1, 2);
    mirror(0);
    mbox(in.resolve("A"), 2);

    mailmend("batch", file(dir, "jobs.csv", "source,dest,mirror\n%s,%s,yes\n".formatted(in, out)))
        .expect(0);
    assertThat(tree()).isEqualTo("{A=[2]}");
  }

  @ParameterizedTest
  @CsvSource({"'', 0, {A=[2]}", "OTHER, 64, '{A=[1, 2]}'"})
  void worksInARouteWithOneStore(String second, int status, String tree) throws IOException {
    mbox(in.resolve("A"), 1, 2);
    mirror(0);
    mbox(in.resolve("A"), 2);
    String route =
        "- from:\n    uri: mailmend-mbox:%s\n    steps:\n      - to: mailmend-maildir:%s?mirror=true\n"
                .formatted(in, out)
            + second.replace("OTHER", "      - to: mailmend-eml:" + dir.resolve("other"));

    Cli.Result result = mailmend("routes", file(dir, "route.yaml", route)).expect(status);
    assertThat(result.err().contains("needs exactly one mailmend store")).isEqualTo(status != 0);
    assertThat(tree()).isEqualTo(tree);
  }

  @Test
  void followsWhileItWatchesAndTheJavaApiCounts() throws Exception {
    for (int n = 1; n <= 3; n++) {
      file(in, "cur/" + n + ":2,", faulty(n));
    }
    mirror(0);
    Semaphore removals = new Semaphore(0);
    JobHandle job =
        Mailmend.run(in.toString(), out.toString())
            .option("mirror")
            .option("watch")
            .option("poll", "1s")
            .onNote(note -> removals.release(note.kind() == JobNote.Kind.REMOVED ? 1 : 0))
            .start();
    try {
      for (int n = 1; n <= 2; n++) {
        Files.delete(in.resolve("cur/" + n + ":2,"));
        assertThat(removals.tryAcquire(1, TimeUnit.MINUTES)).isTrue();
      }
    } finally {
      job.cancel();
    }

    assertThat(job.await().total().removed()).isEqualTo(2);
    assertThat(tree()).isEqualTo("{INBOX=[3]}");
  }

  @ParameterizedTest
  @CsvSource({
    "smtp://127.0.0.1:1 --rcpt=b@example.org, cannot be listed or removed",
    "--in-place, --in-place cannot be used with",
    "OUT --watch, cannot watch a drop directory",
    "OUT --mirror-limit=101, expected a percentage from 0 to 100"
  })
  void refusesWhatCannotWork(String arguments, String reason) throws IOException {
    file(in, "1.eml", faulty(1));
    List<Object> all = new ArrayList<>(List.of("run", "--mirror", in));
    all.addAll(List.of(arguments.replace("OUT", out.toString()).split(" ")));

    assertThat(mailmend(all.toArray()).expect(64).err()).contains(reason);
  }

  private String mirror(int status, String... options) {
    List<Object> all = new ArrayList<>(List.of("run", in, format.scheme() + ":" + out, "--mirror"));
    all.addAll(List.of(options));
    return mailmend(all.toArray()).expect(status).out();
  }

  private void ownerAdds(String name, int number) throws IOException {
    Folder folder = Folder.of(List.of(name));
    try (FolderWriter writer = Stores.sink(format, out, folder).open(folder)) {
      writer.write(List.of(Stores.mail(mended(number), "\\Deleted")));
    }
  }

  /** The numbers in each folder, but for an empty top. */
  private String tree() throws IOException {
    Map<String, List<Integer>> tree = new TreeMap<>();
    Source store = Stores.source(format, out);
    for (Folder folder : store.folders()) {
      Stores.Seen seen = new Stores.Seen();
      store.read(folder, seen);
      if (!folder.path().isEmpty() || !seen.mail.isEmpty()) {
        tree.put(folder.name(), seen.mail.stream().map(MirrorTest::number).sorted().toList());
      }
    }
    return tree.toString();
  }

  private static int number(Mail mail) {
    return Integer.parseInt(Stores.text(mail).replaceAll("(?s).*body ", "").strip());
  }

  private static List<Integer> upTo(int first, int end) {
    return IntStream.range(first, end).boxed().toList();
  }
}
