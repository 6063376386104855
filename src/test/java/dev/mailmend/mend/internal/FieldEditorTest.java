package dev.mailmend.mend.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.codec.Address;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.FieldEditor.Step;
import dev.mailmend.store.Content;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldEditorTest {
  private static final Mender KEEP = Mender.builder().guess(false).build();
  private static final Mender REPAIR = Mender.builder().signed(Signed.REPAIR).build();
  private static final HeaderDecoder DECODER = HeaderDecoder.builder().build();
  private static final String TOP = "Message-ID: <1@example.org>\n";
  private static final String BODY = "\nSubject: in the body\n";
  private static final String DKIM = "DKIM-Signature: d=example.org; h=subject:x-once:x-none\n";
  private static final Step TAG = (name, text) -> "[x] " + text;
  private static final Step DROP = (name, text) -> null;
  private static final Step UPPER = (name, text) -> text.toUpperCase(Locale.ROOT);

  static Stream<Arguments> edits() {
    return Stream.of(
        arguments("Subject: =?latin1?Q?caf=E9?=", TAG, "Subject: [x] =?UTF-8?B?Y2Fmw6k=?="),
        arguments("sUBJECT : a\n b", TAG, "sUBJECT: [x] a b"),
        arguments("Subject:", TAG, "Subject: [x]"),
        arguments("Subject: a", to(""), "Subject:"),
        arguments("Subject: a\n b\n c", DROP, ""),
        arguments("Subject: a", to("b\r\nBcc: e@x\n\n\0c"), "Subject: b Bcc: e@x   c"),
        arguments("Subject: a", to("cut \uD83D"), "Subject: cut"),
        arguments("Subject: a", to("\uDC3D?utf-8?Q?b?\uDC3D"), "Subject: ?utf-8?Q?b?"),
        arguments("Subject: a\u00E9b", TAG, "Subject: [x] =?unknown-8bit?B?Yeli?="),
        arguments("Subject: a\u00E9b", to("gone"), "Subject: gone"),
        arguments("Subject: a\u00E9b", DROP, ""),
        arguments("Subject: =?utf-8?B?!!!?=", TAG, "Subject: [x] =?utf-8?B?!!!?="),
        arguments("To: Al <a@x>, b@x,\n c@x (Cy)", UPPER, "To: AL <a@x>, b@x,\n c@x (CY)"),
        arguments("To: Al <a@x>, c@x (Cy), \"D, d\" <d@x>", DROP, "To: <a@x>, c@x, <d@x>"),
        arguments("To: Al<a@x>", to("e@x, \"E\""), "To: \"e@x, \\\"E\\\"\"<a@x>"),
        arguments("To:Al<a@x>", to("Zo\u00EB"), "To: =?UTF-8?Q?Zo=C3=AB?= <a@x>"),
        arguments("To: a@x (Al)", to(") e@x ("), "To: a@x (\\) e@x \\()"),
        arguments("To: Al (x) Bo <a@x>", UPPER, "To: AL BO (x) <a@x>"),
        arguments("To: team: Al <a@x>;", UPPER, "To: TEAM: AL <a@x>;"),
        arguments("Keywords: a, b", to("c, d"), "Keywords: \"c, d\", \"c, d\""),
        arguments("Keywords: a, b, c, d", without("ac"), "Keywords: b, d"),
        arguments("Keywords: a, b, c, d", without("cd"), "Keywords: a, b"),
        arguments("Keywords: a, b", DROP, ""),
        arguments("List-Id: The list <l.x>", DROP, "List-Id: <l.x>"));
  }

  @ParameterizedTest
  @MethodSource("edits")
  void changesAFieldWithTheMessagesLineEnds(String field, Step step, String expected)
      throws Exception {
    for (String end : List.of("\n", "\r\n", "\r", "\r\r\n")) {
      String after = TOP + (expected.isEmpty() ? "" : expected + "\n") + BODY;
      Mending edited = edit(all(), step, (TOP + field + "\n" + BODY).replace("\n", end));
      assertThat(text(edited)).isEqualTo(after.replace("\n", end));
      assertThat(codes(edited))
          .containsExactly(expected.isEmpty() ? Code.FIELD_REMOVED : Code.FIELD_EDITED);
    }
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments("Subject: a\u00E9b", UPPER),
        arguments("Subject: =?utf-8?B?!!!?=", UPPER),
        arguments("Subject: a\rBcc: b@x", DROP),
        arguments("To: Doe, Jo <j@x>", TAG),
        arguments("To: Al <a@x>, \"b@x", TAG),
        arguments("To: team: a@x;", DROP));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void leavesWhatItCannotChangeSafelyAndSaysSo(String field, Step step) throws Exception {
    Mending edited = edit(all(), step, TOP + field + "\n" + BODY);
    assertThat(edited.changed()).isFalse();
    assertThat(codes(edited)).containsExactly(Code.FIELD_NOT_EDITED);
  }

  @ParameterizedTest
  @CsvSource({
    "'', Subject=caf\u00E9 X-Tag=t Content-Description=d",
    "*, Subject=caf\u00E9 X-Tag=t Content-Description=d To=Al Status=RO",
    "x-t?G;*ject;Received, Subject=caf\u00E9 X-Tag=t"
  })
  void passesOnlyMatchingTextAndKeepsEqualTextsBytes(String patterns, String expected)
      throws Exception {
    String header =
        """
        Received: by x
        Subject: =?latin1?Q?caf=E9?=
        X-Tag:   t
        Content-Description: d
        To: Al <a@x>, b@x
        Status: RO
        Date: today
        MIME-Version: 1.0
        Content-Type: text/plain; name=a
        Content-Length: 3
        List-Post: <mailto:l@x>
        X-Mine: excluded
        """;
    Mender mender = Mender.builder().field("X-Mine", FieldClass.NEVER_CHANGED).build();
    List<String> seen = new ArrayList<>();
    Mending edited =
        edit(
            FieldEditor.of(mender, patterns.isEmpty() ? List.of() : List.of(patterns.split(";"))),
            (name, text) -> seen.add(name + "=" + text) ? text : null,
            header + BODY);
    assertThat(String.join(" ", seen)).isEqualTo(expected);
    assertThat(edited.changed() || edited.hasFindings()).isFalse();
  }

  @Test
  void foldsALastFieldThatHasNoLineEnd() throws Exception {
    assertThat(text(edit(all(), to("word ".repeat(15)), TOP + "Subject: a")))
        .isEqualTo(TOP + "Subject:" + " word".repeat(14) + "\n word");
  }

  @Test
  void writesTheProfilesFormAndReportsAGuess() throws Exception {
    Mender utf8 = Mender.builder().profile(Profile.UTF8).build();
    Mending edited = edit(FieldEditor.of(utf8), TAG, "Subject: Gr\u00FC\u00DFe aus Bonn\n");
    assertThat(new String(edited.content().inMemory(), UTF_8))
        .isEqualTo("Subject: [x] Gr\u00FC\u00DFe aus Bonn\n");
    assertThat(codes(edited)).containsExactly(Code.FIELD_EDITED, Code.CHARSET_GUESSED);
  }

  @Test
  void keepsSignedFieldsOrCountsTheSignature() throws Exception {
    String message = DKIM + "Subject: a\nX-Once: b\nX-Free: c\n";
    Mending kept = edit(FieldEditor.of(KEEP), TAG, message);
    assertThat(text(kept)).isEqualTo(message.replace("Free: c", "Free: [x] c"));
    assertThat(codes(kept)).containsExactly(Code.SIGNED_KEPT, Code.SIGNED_KEPT, Code.FIELD_EDITED);
    assertThat(edit(FieldEditor.removing(KEEP, List.of("Subject")), Step.NONE, message).changed())
        .isFalse();

    Mending repaired =
        edit(FieldEditor.of(REPAIR, List.of("X-Once")), TAG, message)
            .then(FieldEditor.removing(REPAIR, List.of("Subject")), Step.NONE);
    assertThat(text(repaired)).isEqualTo(DKIM + "X-Once: [x] b\nX-Free: c\n");
    assertThat(codes(repaired)).containsOnlyOnce(Code.SIGNATURE_AFFECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Once", "X-None"})
  void addingANameThatASignatureListsCountsAsSigned(String name) throws Exception {
    String message = DKIM + "X-Once: b\n";
    assertThat(codes(edit(FieldEditor.adding(KEEP, name), TAG, message)))
        .containsExactly(Code.SIGNED_KEPT);
    assertThat(codes(edit(FieldEditor.adding(REPAIR, name), TAG, message)))
        .containsExactly(Code.FIELD_ADDED, Code.SIGNATURE_AFFECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void addsAFieldOnce(String end) throws Exception {
    FieldEditor adding = FieldEditor.adding(KEEP, "X-Note");
    Step note = to("caf\u00E9\nBcc: e@x");
    Mending added = edit(adding, note, (TOP + BODY).replace("\n", end));
    assertThat(text(added))
        .isEqualTo((TOP + "X-Note: =?UTF-8?B?Y2Fmw6k=?= Bcc: e@x\n" + BODY).replace("\n", end));
    for (Step step : List.of(note, DROP, to(" \n"))) {
      assertThat(edit(adding, step, text(added)).hasFindings()).isFalse();
    }
  }

  @Test
  void addsNoSecondSubjectAndNothingToWhatIsNoMail() throws Exception {
    FieldEditor adding = FieldEditor.adding(KEEP, "Subject");
    assertThat(codes(edit(adding, TAG, "Subject: a\n"))).containsExactly(Code.FIELD_NOT_EDITED);
    assertThat(codes(edit(adding, TAG, "%PDF-1.4\n"))).containsExactly(Code.NOT_MAIL);
    assertThat(text(edit(adding, TAG, "To: a@x"))).isEqualTo("Subject: [x]\nTo: a@x");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Received", "Bcc", "Date", "Content-Length", "Status", "X-*", "A: b", "--b", ""})
  void refusesToAddWhatIsNoTextField(String name) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FieldEditor.adding(KEEP, name))
        .withMessageContaining("cannot add");
  }

  @Test
  void removesAnAddressFieldOnlyByItsFullName() throws Exception {
    String kept = TOP + "From: a@x\nTo: b@x\nContent-Type: text/plain\n";
    FieldEditor removing = FieldEditor.removing(KEEP, List.of("*", "disposition-notification-to"));
    String message = kept + "Disposition-Notification-To: a@x\nX-Spam: \u00E9\n y\n";
    assertThat(text(edit(removing, Step.NONE, message + BODY))).isEqualTo(kept + BODY);
    for (String name : List.of("From", "Received", "Content-Type")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> FieldEditor.removing(KEEP, List.of(name)))
          .withMessageContaining("cannot remove " + name);
    }
  }

  @Property(tries = 400, seed = "13")
  void anyTextReadsBackAndNeedsNoMending(@ForAll("texts") String text) throws Exception {
    Mending edited = edit(all(), to(text), "Subject: a\nTo: Al <a@x>,b@x (Bo),c@x\n\nbody\n");
    String[] lines = text(edited).replaceAll("\n(?=[ \t])", "").split("\n", -1);
    String expected = text.replace("\r\n", " ").replaceAll("[\r\n\0]", " ").trim();
    assertThat(lines).hasSize(5);
    assertThat(DECODER.decodeValue(FieldClass.TEXT, lines[0].substring(8).getBytes(ISO_8859_1)))
        .isEqualTo(expected);
    assertThat(DECODER.decodeAddresses(lines[1].substring(3)))
        .containsExactly(
            new Address.Mailbox(expected, "a@x"),
            new Address.Mailbox(expected, "b@x"),
            new Address.Mailbox("", "c@x"));
    // Text that looks like an encoded word cannot be told from one that was encoded twice.
    assertThat(Mending.of(KEEP, edited.content()).firstFindings())
        .allMatch(finding -> finding.code() == Code.ENCODED_TWICE);
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.of(
            "\r",
            "\n",
            "\0",
            " ",
            "\t",
            "\"",
            "\\",
            ",",
            ";",
            ":",
            "(",
            ")",
            "<e@x>",
            "=?",
            "?=",
            "=?utf-8?Q?a?=",
            "Bcc:",
            "\u00E9",
            "\u8EE2\u9001",
            "\uD83D\uDE00",
            "word",
            "x".repeat(70))
        .list()
        .ofMaxSize(20)
        .map(pieces -> String.join("", pieces));
  }

  private static FieldEditor all() {
    return FieldEditor.of(KEEP, List.of("*"));
  }

  private static Step to(String result) {
    return (name, text) -> result;
  }

  private static Step without(String letters) {
    return (name, text) -> letters.contains(text) ? null : text;
  }

  private static Mending edit(FieldEditor editor, Step step, String message) throws Exception {
    return Mending.none(Content.of(message.getBytes(ISO_8859_1))).then(editor, step);
  }

  private static String text(Mending mending) {
    return new String(mending.content().inMemory(), ISO_8859_1);
  }

  private static List<Code> codes(Mending mending) {
    return mending.firstFindings().stream().map(Finding::code).toList();
  }
}
