package dev.mailmend.store.mbox;

import static dev.mailmend.store.local.Format.MBOX;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.mail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.LocalStores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MboxTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String OURS = "From MAILER-DAEMON Thu Aug 22 12:36:23 2002\n";
  private static final String A = "Subject: a\n\nbody\n";
  private static final String B = "Subject: b\n\nbody\n";

  @TempDir Path dir;

  static Stream<Arguments> dialects() {
    String inner = "\n" + FROM + B + ">From x\n";
    String counted = "Content-Length: " + inner.length() + "\n\n" + inner;
    String prose = A + "\nFrom here on\nNote: this\n\nFrom 10:00 to 11:00\nRoom: 5\n>From x\n";
    String huge = A + "x".repeat(3_000_000) + "\n";
    return Stream.of(
        dialect(
            "mboxrd",
            FROM + A + ">From x\n>>From y\n\n" + FROM + B + "\n",
            A + "From x\n>From y\n",
            B),
        dialect("unquoted From lines", FROM + prose + "\n" + FROM + B, prose, B),
        dialect("mboxcl2", FROM + counted + "\n" + FROM + B, counted, B),
        dialect(
            "a wrong length",
            FROM + "Content-Length: 99\n" + A + "\n" + FROM + B,
            "Content-Length: 99\n" + A,
            B),
        dialect("CRLF", crlf(FROM + A + "\n" + FROM + B + "\n"), crlf(A), crlf(B)),
        dialect("no blank lines", FROM + A + FROM + B, A, B),
        dialect("more blank lines", FROM + A + "\n\n" + FROM + B, A + "\n", B),
        dialect("cut off", FROM + A + "\n" + FROM + "Subj", A, "Subj"),
        dialect("an empty entry of ours", OURS + "\n" + FROM + B, "", B),
        dialect("a mark and blank lines on top", "\u00EF\u00BB\u00BF\n" + FROM + A, A),
        dialect(
            "separators without a date",
            "From -\n" + A + "\nFrom \n" + B + "\nFrom a@b\n" + A,
            A,
            B,
            A),
        dialect("a huge line", FROM + huge + ">From x\n\n" + FROM + B, huge + "From x\n", B),
        dialect("nothing", ""));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("dialects")
  void readsEachDialectAndCopiesItExactly(String name, String mbox, List<String> messages)
      throws IOException {
    Path in = file(dir, "in", mbox);
    assertThat(Stores.read(MBOX, in).texts()).isEqualTo(messages);
    Stores.copy(MBOX, in, MBOX, dir.resolve("out"));
    assertThat(Stores.tree(dir)).isEqualTo(Map.of("in", mbox, "out", mbox));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("dialects")
  void readsAndWritesGzip(String name, String mbox, List<String> messages) throws IOException {
    Path in = file(dir, "in.gz", Stores.gzip(mbox));
    Path out = dir.resolve("out.gz");
    Stores.copy(MBOX, in, MBOX, out);
    assertThat(Stores.read(MBOX, out).texts()).isEqualTo(messages);
    assertThat(mbox.isEmpty() ? Stores.text(out) : Stores.gunzip(out)).isEqualTo(mbox);
  }

  @Test
  void readsAGzipLargerThanItsSpoolKeeps() throws IOException {
    String entry = FROM + A + "x".repeat(100_000) + "\n\n";
    Path in = file(dir, "in.gz", Stores.gzip(entry.repeat(10)).repeat(40));
    List<String> keys = new ArrayList<>();
    Source source = Stores.source(MBOX, in);
    source.read(source.folders().get(0), mail -> keys.add(mail.entry().key()));
    assertThat(keys).hasSize(400).containsOnly(keys.get(0));
  }

  @Test
  void reportsAGzipThatIsCutOff() throws IOException {
    String packed = Stores.gzip(FROM + A);
    Stores.Seen seen =
        Stores.read(MBOX, file(dir, "in.gz", packed.substring(0, packed.length() - 4)));
    assertThat(seen.texts()).containsExactly(A);
    assertThat(seen.remarks).singleElement().asString().contains("unreadable 2", "cut off");
  }

  @Test
  void keepsContentLengthRight() throws IOException {
    Path in = file(dir, "in", FROM + "Content-Length: 7\n\nFrom x\n\n");
    Stores.copy(MBOX, in, MBOX, dir.resolve("out"), Stores.replacing("x", "longer"));
    assertThat(Stores.text(dir.resolve("out")))
        .isEqualTo(FROM + "Content-Length: 12\n\nFrom longer\n\n");
  }

  @ParameterizedTest
  @CsvSource({
    "Thu Aug 22 12:36:23 2002, 2002-08-22T12:36:23Z",
    "Thu Aug  2 12:36 02, 2002-08-02T12:36:00Z",
    "Thu Aug 22 12:36:23 +0200 2002, 2002-08-22T10:36:23Z",
    "Thu Aug 22 12:36:23 MET DST 2002 remote from x, 2002-08-22T12:36:23Z",
    "Thu Aug 32 12:36:23 2002,"
  })
  void takesTheArrivalTimeFromTheSeparator(String date, Instant time) throws IOException {
    Path in = file(dir, "in", "From a@b " + date + "\n" + A);
    assertThat(Stores.read(MBOX, in).mail.get(0).entry().arrival()).isEqualTo(time);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Status: RO~X-Status: AF | \\Answered \\Flagged \\Seen",
        "status: O~X-Keywords: $Work,~ Later | $Work Later",
        "X-Status: Delivered | ''",
        "X-Mozilla-Status: 0009~X-Mozilla-Keys: $label1 | $label1 \\Deleted \\Seen",
        "X-Mozilla-Status: 0000~X-Mozilla-Status2: 00200000 | \\Deleted"
      })
  void readsFlagsAndLeavesThemOutOfTheKey(String fields, String flags) throws IOException {
    Path in =
        file(
            dir,
            "in",
            FROM + fields.replace('~', '\n') + "\n" + A + "\n" + FROM + A + "\n" + FROM + B);
    Stores.Seen seen = Stores.read(MBOX, in);
    assertThat(seen.flags()).containsExactly(flags, "", "");
    assertThat(seen.mail.get(1).entry().key())
        .isEqualTo(seen.mail.get(0).entry().key())
        .isNotEqualTo(seen.mail.get(2).entry().key());
  }

  @Test
  void framesMailFromOtherStoresAsMboxrd() throws IOException {
    Path out = file(dir, "out", FROM + "Subj");
    assertThat(
            Stores.write(
                MBOX,
                out,
                mail(A + "From x\n>From y", ""),
                mail("Status: O\n" + B, "\\Seen \\Draft Later")))
        .containsExactly(new Outcome.Stored("2"), new Outcome.Stored("3"));
    String from = "From MAILER-DAEMON Tue Mar  3 10:15:00 2009\n";
    assertThat(Stores.text(out))
        .isEqualTo(
            FROM
                + "Subj\n\n"
                + from
                + A
                + ">From x\n>>From y\n\n"
                + from
                + "Subject: b\nStatus: RO\nX-Status: T\nX-Keywords: Later\n\nbody\n\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    ''                                   | X-IMAPbase: \\d+ 0000000000 Early~ Late~
    From a@b~X-IMAPbase: 7 9 late~To: a~ | X-IMAPbase: 7 9 late~ Early~To
    From a@b~X-IMAP: 7 9~~               | X-IMAP: 7 9~ Early Late~~
    From a@b~To: a~~                     | From a@b~To: a~~From
    """)
  void declaresItsKeywordsInTheFirstEntry(String before, String after) throws IOException {
    Path out = file(dir, "out", before.replace('~', '\n'));
    try (FolderWriter writer = Stores.sink(MBOX, out).open(Folder.TOP)) {
      writer.write(List.of(mail(A, ""), mail(A, "Early")));
      writer.write(List.of(mail(B, "Late Early")));
    }
    assertThat(Stores.text(out).replace('\n', '~')).containsPattern(after);
    assertThat(Stores.read(MBOX, out).flags()).endsWith("", "Early", "Early Late");
    assertThat(Stores.tree(dir)).containsOnlyKeys("out");
  }

  @Test
  void readsTreesAndKeepsTheirLayout() throws IOException {
    List<String> files = List.of("Apple.mbox/mbox", "Inbox", "Inbox.sbd/Lists", "old/2001.mbox");
    for (String name : files) {
      file(dir, "in/" + name, FROM + A);
    }
    file(dir, "in/Trash", "");
    file(dir, "in/Inbox.msf", "// <!-- <mdb:mork");

    Stores.Seen seen = Stores.read(MBOX, dir.resolve("in"));
    assertThat(seen.folders()).containsExactly("Apple", "Inbox", "Inbox/Lists", "old/2001");
    assertThat(seen.remarks).containsExactly("no mail Inbox.msf: it is a Thunderbird index");
    Stores.copy(MBOX, dir.resolve("in"), MBOX, dir.resolve("out"));
    Map<String, String> expected = Stores.tree(dir.resolve("in"));
    expected.remove("Inbox.msf");
    assertThat(Stores.tree(dir.resolve("out"))).isEqualTo(expected);
  }

  @Test
  void readsGmailLabelsAsFolders() throws IOException {
    String labels = "X-Gmail-Labels: ";
    Path in =
        file(
            dir,
            "takeout.mbox",
            FROM
                + labels
                + "Inbox,Unread,\"a,b\",Category Updates\n"
                + A
                + "\n"
                + FROM
                + labels
                + "Starred,Opened\n"
                + B
                + "\n"
                + FROM
                + labels
                + "=?UTF-8?Q?Opened,B=C3=BCro/Alt?=\n"
                + B);
    Stores.Seen seen =
        Stores.read(
            LocalStores.source(
                MBOX.at(in),
                OptionValues.NONE.with(MboxProvider.LABELS_AS_FOLDERS, "on"),
                ReadingRules.USUAL));
    assertThat(seen.folders()).containsExactly("Archived", "Büro/Alt", "Inbox", "a,b");
    assertThat(seen.flags()).containsExactly("\\Flagged \\Seen", "\\Seen", "", "");
  }

  @Test
  void refusesToAppendToWhatIsNoMbox() throws IOException {
    Path out = file(dir, "notes", "my notes\n");
    assertThatThrownBy(() -> Stores.write(MBOX, out, mail(A, "")))
        .hasMessageContaining("From line");
    assertThat(Stores.tree(dir)).isEqualTo(Map.of("notes", "my notes\n"));
  }

  @Test
  void breaksTheLockOfADeadProcess() throws IOException {
    file(dir, "out.lock", "999999999\n");
    Stores.write(MBOX, dir.resolve("out"), mail(A, ""));
    assertThat(Stores.tree(dir)).containsOnlyKeys("out");
  }

  private static Arguments dialect(String name, String mbox, String... messages) {
    return arguments(name, mbox, List.of(messages));
  }

  private static String crlf(String text) {
    return text.replace("\n", "\r\n");
  }
}
