package dev.mailmend.job.restore;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RestoreTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String LATIN = "Subject: =?iso-8859-1?Q?caf=E9?=\n\nbody\n";
  private static final String RAW = "Subject: caf\u00C3\u00A9\n\nbody\n";
  private static final String MENDED = "Subject: =?UTF-8?B?Y2Fmw6k=?=\n\nbody\n";
  private static final String OTHER = "Subject: =?iso-8859-1?Q?th=E9?=\n\nother\n";
  private static final String PARTS =
      """
      --b
      Content-Type: text/plain; name="caf\u00C3\u00A9.txt"

      text
      --b
      Content-Description: =?iso-8859-1?Q?th=E9?=

      --b--
      """;
  private static final String MULTIPART =
      "Subject: caf\u00C3\u00A9\nContent-Type: multipart/mixed; boundary=b\n\n" + PARTS;

  @TempDir Path dir;
  private Path archive;
  private Path restored;
  private Path record;

  @BeforeEach
  void name() {
    archive = dir.resolve("archive");
    restored = dir.resolve("restored");
    record = dir.resolve("archive.mailmend/changes.jsonl");
  }

  @Test
  void tellsApartMessagesThatMendToTheSameBytes() throws IOException {
    String original = mendInPlace(MENDED, LATIN, RAW, MENDED);
    assertThat(Stores.text(archive)).isEqualTo(mbox(MENDED, MENDED, MENDED, MENDED));
    mailmend("restore", archive, restored, "--changes", record).expect(0);
    assertThat(Stores.text(restored)).isEqualTo(original);
  }

  @Test
  void refusesAMessageThatChangedSinceAndRestoresTheRest() throws IOException {
    mendInPlace(LATIN, OTHER);
    file(dir, "archive", Stores.text(archive).replace("body", "bodY"));

    assertThat(mailmend("restore", archive, restored).expect(1).out())
        .contains("INBOX 1: not restored: it has changed since");
    assertThat(Stores.text(restored)).isEqualTo(mbox(OTHER));
    assertThat(Stores.tree(dir.resolve("restored.mailmend/set-aside")))
        .containsValue(MENDED.replace("body", "bodY"));
  }

  @Test
  void refusesTheRecordOfOtherMail() throws IOException {
    mendInPlace(MENDED, LATIN);
    Path other = file(dir, "other", mbox("Subject: other\n\n"));

    assertThat(mailmend("restore", other, restored, "--changes", record).expect(64).err())
        .contains("the record of other mail");
    assertThat(restored).doesNotExist();
  }

  @Test
  void aMendedMessageAtTheDestinationDoesNotPassForItsOriginal() throws IOException {
    mendInPlace(LATIN);
    file(dir, "restored", mbox(MENDED));

    assertThat(mailmend("restore", archive, restored).expect(0).out())
        .contains("holds it mended too");
    assertThat(Stores.text(restored)).isEqualTo(mbox(MENDED, LATIN));
  }

  @Test
  void followsMessagesThatMovedOrGotFlags() throws IOException {
    mendInPlace("Subject: deleted\n\n", MULTIPART, OTHER);
    String compacted = Stores.text(archive).substring(mbox("Subject: deleted\n\n").length());
    file(dir, "archive", compacted.replace(FROM, FROM + "Status: RO\n"));

    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored))
        .isEqualTo(mbox("Status: RO\n" + MULTIPART, "Status: RO\n" + OTHER));
  }

  @Test
  void undoesAContentLengthThatGainedADigit() throws IOException {
    String body = PARTS + "x".repeat(998 - PARTS.length()) + "\n";
    String original = mendInPlace("Content-Length: 999\n" + MULTIPART.replace(PARTS, body));
    assertThat(Stores.text(archive)).containsPattern("Content-Length: 10\\d\\d\n");
    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored)).isEqualTo(original);
  }

  @ParameterizedTest
  @ValueSource(ints = {-20, -2, -1, 1, 2})
  void undoesAWrongContentLengthThatMendingCouldMakeRight(int error) throws IOException {
    String body = "--b\nSubject: =?iso-8859-1?Q?caf=E9?= caf\u00C3\u00A9\n\n>From x\n--b--\n";
    String header = "Content-Type: multipart/mixed; boundary=b\n\n";
    String original =
        mendInPlace("Content-Length: " + (body.length() + error) + "\n" + header + body);
    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored)).isEqualTo(original);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "To: a@b\n>From a@b Thu Aug 22 12:36:23 2002\nSubject: a\n\nbody\n",
        "To: a@b\r\n>>From here\r\nSubject: a\r\n\r\nbody\r\n",
        "Content-Type: multipart/mixed; boundary=b\n\n--b\n>From x\nContent-Type: a/b\n\nx\n--b--\n"
      })
  void quotesAFromLineAgainThoughMendingLeftNoneInTheEntry(String message) throws IOException {
    file(dir, "archive", mbox(message, OTHER));
    mailmend("run", "--in-place", archive, "--fix", "structure").expect(0);
    assertThat(Stores.text(archive)).doesNotContain("\n>");

    mailmend("restore", archive, restored).expect(0);
    mailmend("restore", "--in-place", archive).expect(0);
    assertThat(List.of(Stores.text(restored), Stores.text(archive)))
        .containsOnly(mbox(message, OTHER));
  }

  @Test
  void keepsTheOnlyCrlfOfAMessageThoughMendingDroppedIt() throws IOException {
    String original = mendInPlace("From: a@b\n" + RAW.replace(": ", ":\r\n "));
    assertThat(Stores.text(archive)).doesNotContain("\r");
    mailmend("restore", "--in-place", archive).expect(0);
    assertThat(Stores.text(archive)).isEqualTo(original);
  }

  @Test
  void undoesEditsThatLieMegabytesApart() throws IOException {
    String original = mendInPlace(MULTIPART.replace("text\n", ">From text\n".repeat(300_000)));
    mailmend("restore", "--in-place", archive).expect(0);
    assertThat(Stores.text(archive).equals(original)).isTrue();
  }

  @Test
  void undoesSeveralRunsInPlace() throws IOException {
    file(dir, "archive/cur/1:2,S", LATIN);
    mailmend("run", "--in-place", archive).expect(0);
    mailmend("run", "--in-place", archive, "--profile", "utf8").expect(0);
    assertThat(Stores.tree(archive).values()).containsExactly(RAW);

    mailmend("restore", "--in-place", archive).expect(0);
    assertThat(Stores.tree(archive).values()).containsExactly(LATIN);
  }

  @Test
  void passesAMessageThatIsTheOriginalAlready() throws IOException {
    String original = mendInPlace(LATIN, MULTIPART);
    mailmend("restore", "--in-place", archive).expect(0);
    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored)).isEqualTo(original);
  }

  @ParameterizedTest
  @ValueSource(strings = {"eml:", "mbox:", "maildir:"})
  void restoresFromAnyKindOfDestination(String kind) throws IOException {
    file(dir, "in/.Work/cur/1:2,S", MULTIPART);
    file(dir, "in/.Work/cur/2:2,", LATIN);
    mailmend("run", "maildir:" + dir.resolve("in"), kind + archive).expect(0);
    mailmend("restore", archive, "eml:" + restored).expect(0);
    assertThat(
            Stores.tree(restored).values().stream().map(text -> text.replace("Status: RO\n", "")))
        .containsExactlyInAnyOrder(MULTIPART, LATIN);
  }

  /** The record is read in pieces, whose cuts must part neither an escape nor a CRLF. */
  @ParameterizedTest
  @CsvSource({"LF, LF, 1", "CRLF, CRLF, 1", "LF, CRLF, 1", "CRLF, LF, 1", "LF, CRLF, 40000"})
  void undoesAFieldOfManyPieces(String before, String after, int wordsInLine) throws IOException {
    String line = " \u00C3\u00A9\"\\".repeat(wordsInLine) + "\n";
    String original =
        "Subject:" + line.repeat(60_000 / wordsInLine) + " x\n".repeat(100_000) + MULTIPART;
    String first = before.equals("LF") ? "\n" : "\r\n";
    String later = after.equals("LF") ? "\n" : "\r\n";
    Path file = file(dir, "archive/a.eml", original.replace("\n", first));
    mailmend("run", "--in-place", archive).expect(0);
    file(dir, "archive/a.eml", Stores.text(file).replace(first, later));
    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored.resolve("a.eml")).equals(original.replace("\n", later)))
        .isTrue();
  }

  @Test
  void restoresMailWhoseLineEndsAServerTurnedIntoCrlf() throws IOException {
    Path file = file(dir, "archive/a.eml", MULTIPART);
    mailmend("run", "--in-place", archive).expect(0);
    file(dir, "archive/a.eml", Stores.text(file).replace("\n", "\r\n"));
    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored.resolve("a.eml"))).isEqualTo(MULTIPART.replace("\n", "\r\n"));
  }

  @Test
  void readsARecordThatAKillCutShortAndAnEditorSavedAgain() throws IOException {
    String original = mendInPlace(MULTIPART, LATIN);
    String whole = Files.readString(record);
    String cut = whole.substring(0, whole.indexOf('\n') + 30);
    Files.writeString(record, ("\uFEFF" + cut + "\n" + whole).replace("\n", "\r\n"), UTF_16LE);
    mailmend("restore", archive, restored).expect(0);
    assertThat(Stores.text(restored)).isEqualTo(original);
  }

  @Test
  void refusesAMessageWhoseLinesAreIncomplete() throws IOException {
    mendInPlace(MULTIPART);
    List<String> lines = Files.readAllLines(record);
    Files.write(record, lines.subList(0, lines.size() - 1));
    assertThat(mailmend("restore", archive, restored).expect(1).out())
        .contains("missing or damaged");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Dear Ann, | 64 | not a change record",
        "{\"version\":2} | 64 | newer mailmend",
        "| 66 | no such file"
      })
  void saysWhyARecordIsOfNoUse(String text, int status, String cause) throws IOException {
    file(dir, "archive", mbox(MENDED));
    Path changes = text == null ? dir.resolve("missing") : file(dir, "changes", text);
    assertThat(mailmend("restore", archive, restored, "--changes", changes).expect(status).err())
        .contains(cause);
    assertThat(restored).doesNotExist();
  }

  private String mendInPlace(String... messages) throws IOException {
    String original = mbox(messages);
    mailmend("run", "--in-place", file(dir, "archive", original)).expect(0);
    assertThat(Stores.text(archive).equals(original)).isFalse();
    return original;
  }

  private static String mbox(String... messages) {
    return Stream.of(messages).map(message -> FROM + message + "\n").collect(Collectors.joining());
  }
}
