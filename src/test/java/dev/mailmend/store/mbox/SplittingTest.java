package dev.mailmend.store.mbox;

import static dev.mailmend.store.local.Format.MBOX;
import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.store.Outcome;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SplittingTest {
  static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  static final String A = letter("a");
  static final String B = letter("b");
  static final String GIT = "From " + "1a2b".repeat(10) + " Mon Sep 17 00:00:00 2001\n";
  static final String OPEN =
      "Content-Type: multipart/mixed;\n boundary=\"part\"\n"
          + letter("m")
          + "--part\nContent-Type: text/plain\n\n";
  static final String PSEUDO =
      "From MAILER_DAEMON Thu Aug 22 12:36:23 2002\nSubject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA\nX-IMAP: 1 2\n\nText.\n\n";
  private static final String CLOSE = "\n--part--\n";
  private static final String OLDER = "From c@d Mon Jul  1 08:00:00 2002\n";

  @TempDir Path dir;

  /** A row's last text is what is said of the file, with @ for the offset of its last From line. */
  static Stream<Arguments> files() {
    String patch = OPEN + GIT + B + CLOSE;
    String attached = OPEN + FROM + B + "\n" + FROM + B + "x".repeat(400_000) + CLOSE;
    String pasted = OPEN + "See:\n\n" + FROM + B + CLOSE;
    String footer = OPEN + "text" + CLOSE + "The list's footer\n";
    String stray = "Received: by x\n" + FROM + A;
    String field = "X-Mailbox-Line: " + FROM + A;
    String diff = A + "+" + FROM + "+From: a\n+Date: b\n";
    String enclosed = "Content-Type: message/rfc822\n\n" + FROM + B;
    String travelled = "X-IMAP: 1 2\n" + A;
    return Stream.of(
        row("bare lines", "From \n" + A + "From \n" + B, "", A, B),
        row("bare lines after dated ones", FROM + A + "From \r\n" + B, "", A, B),
        row("the year first", FROM + A + "From - Tue Mar 03 2015 10:00:00\n" + B, "", A, B),
        row("RFC 5322's date", FROM + A + "From a@b Tue, 3 Mar 2015 10:00 +0100\n" + B, "", A, B),
        row("ISO's date", FROM + A + "From a@b 2015-03-03T10:00:00Z\n" + B, "", A, B),
        row("a user's name", FROM + A + "\nFrom root\n" + B, "", A, B),
        row("names throughout", "From Ann Lee\n" + A + "From Bob Ray\n" + B, "", A, B),
        row("joined files with marks", FROM + A + "\n\u00EF\u00BB\u00BF" + FROM + B, "", A, B),
        row("a patch in a part", FROM + patch + "\n" + FROM + A, "", patch, A),
        row("a series of patches", GIT + A + "\n" + GIT + B, "", A, B),
        row(
            "a patch in the text",
            FROM + A + "\n" + GIT + B,
            "byte @ is read as part",
            A + "\n" + GIT + B),
        row("an mbox in a part", FROM + attached + "\n" + FROM + A, "", attached, A),
        row("an entry in a part's text", FROM + pasted, "byte @ is read as part", pasted),
        row("an entry as the only part", FROM + enclosed, "byte @ is read as part", enclosed),
        row("an epilogue", FROM + footer + "\n" + FROM + footer, "", footer, footer),
        row(
            "a multipart that was sent again",
            FROM + OPEN + "te\n\n" + FROM + footer,
            "",
            OPEN + "te\n",
            footer),
        row(
            "a part without an end",
            FROM + OPEN + FROM + B,
            "within a MIME part at byte @",
            OPEN.stripTrailing() + "\n",
            B),
        row("cut in a word", FROM + A + "te" + OLDER + B, "within a line at byte @", A + "te", B),
        row(
            "cut after a word",
            FROM + A + "the " + FROM + B,
            "within a line at byte @",
            A + "the ",
            B),
        row(
            "cut in the header",
            FROM + "From: a\nTo: " + FROM + B,
            "within a line at byte @",
            "From: a\nTo: ",
            B),
        row("cut after a field", FROM + "From: a\n" + FROM + B, "", "From: a\n", B),
        row(
            "older mail in a line",
            FROM + A + "it was " + OLDER + B,
            "byte @ is read as part",
            A + "it was " + OLDER + B),
        row(
            "mail in a page",
            FROM + A + "<pre>" + FROM + B,
            "byte @ is read as part",
            A + "<pre>" + FROM + B),
        row("a stray line in the header", FROM + stray, "byte @ is read as part", stray),
        row("a separator as a field's value", FROM + field, "", field),
        row("a separator in a diff", FROM + diff, "", diff),
        row(
            "a separator before prose",
            FROM + A + "\n" + FROM + "is a line.\n",
            "byte @ is read as part",
            A + "\n" + FROM + "is a line.\n"),
        row(
            "a header under prose",
            FROM + A + "\nFrom my notes:\n" + B,
            "byte @ is read as part",
            A + "\nFrom my notes:\n" + B),
        row("doubled", FROM + A + "\n" + FROM + FROM + OLDER + B, "", A, B),
        row("doubled without blank lines", FROM + A + FROM + OLDER + B, "", A, B),
        row("doubled around a blank line", FROM + "\n" + FROM + A, "", A),
        row("doubled and quoted", FROM + ">" + OLDER + A, "", A),
        row("a pseudo-message", PSEUDO + FROM + A + "\n" + PSEUDO + FROM + B, "", A, B),
        row("X-IMAP in real mail", FROM + travelled, "", travelled));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("files")
  void splitsByTheEvidenceAndCopiesExactly(
      String name, String mbox, String said, List<String> messages) throws IOException {
    Path in = file(dir, "in", mbox);
    Stores.Seen seen = Stores.read(MBOX, in);
    assertThat(seen.texts()).isEqualTo(messages);
    assertThat(seen.remarks)
        .hasSize(said.isEmpty() ? 0 : 1)
        .allMatch(remark -> remark.contains(said.replace("@", "" + mbox.lastIndexOf("From "))));
    Stores.copy(MBOX, in, MBOX, dir.resolve("out"));
    assertThat(Stores.text(dir.resolve("out"))).isEqualTo(mbox);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 4096, 300_000})
  void readsOnBehindADamagedStart(int zeros) throws IOException {
    String damage = zeros == 0 ? "regards,\nFrom Ann\n\n" : "\0".repeat(zeros);
    Stores.Seen seen = Stores.read(MBOX, file(dir, "Inbox", damage + FROM + A + "\n" + FROM + B));
    assertThat(seen.texts()).containsExactly(A, B);
    assertThat(seen.remarks)
        .singleElement()
        .asString()
        .startsWith("unreadable Inbox: its first " + damage.length() + " bytes");
  }

  @Test
  void readsAFirstMessageThatLacksItsSeparator() throws IOException {
    Path in = file(dir, "in", A + "\n" + FROM + B);
    Stores.copy(MBOX, in, MBOX, dir.resolve("out"));
    assertThat(Stores.read(MBOX, in).remarks).singleElement().asString().contains("no From line");
    assertThat(Stores.read(MBOX, dir.resolve("out")).texts()).containsExactly(A, B);
  }

  @Test
  void appendsBehindALonePseudoMessage() throws IOException {
    Path out = file(dir, "out", PSEUDO.stripTrailing());
    assertThat(Stores.write(MBOX, out, Stores.mail(A, "")))
        .containsExactly(new Outcome.Stored("1"));
    assertThat(Stores.read(MBOX, out).texts()).containsExactly(A);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "CR"})
  void readsAndKeepsTheFormThatAnEditorSaved(String form) throws IOException {
    String wide = A + "\uD83D\uDE00\u00FC".repeat(40_000) + "\n";
    String mbox = FROM + wide + "\n" + FROM + B;
    String saved = form.equals("CR") ? bytes(mbox.replace('\n', '\r'), "UTF-8") : bytes(mbox, form);
    Path in = file(dir, "in", saved);
    assertThat(Stores.read(MBOX, in).texts()).containsExactly(bytes(wide, "UTF-8"), B);
    Stores.copy(MBOX, in, MBOX, dir.resolve("out"));
    assertThat(Stores.text(dir.resolve("out"))).isEqualTo(saved);
  }

  @Test
  void readsUtf16UpToItsDamageAndAddsOnlyText() throws IOException {
    String saved = bytes(FROM + A, "UTF-16");
    Stores.Seen seen = Stores.read(MBOX, file(dir, "in", saved + "\u00DC\0" + saved));
    assertThat(seen.texts()).containsExactly(A);
    assertThat(seen.remarks).last().asString().contains("unreadable 2", "UTF-16 is damaged");

    Path out = file(dir, "out", saved);
    assertThat(Stores.write(MBOX, out, Stores.mail(A + "\u00FC\n", ""), Stores.mail(B, "")))
        .hasExactlyElementsOfTypes(Outcome.Refused.class, Outcome.Stored.class);
    assertThat(Stores.read(MBOX, out).texts()).containsExactly(A, B);
  }

  private static String bytes(String text, String charset) {
    return new String(text.getBytes(Charset.forName(charset)), ISO_8859_1);
  }

  private static Arguments row(String name, String mbox, String said, String... messages) {
    return arguments(name, mbox, said, List.of(messages));
  }

  static String letter(String name) {
    return "From: a@b\nDate: Thu, 22 Aug 2002 12:00:00 +0000\nSubject: " + name + "\n\nbody\n";
  }
}
