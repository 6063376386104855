package dev.mailmend.mend;

import static dev.mailmend.codec.Code.ENCODED_PARAMETERS;
import static dev.mailmend.codec.Code.LINE_REPAIRED;
import static dev.mailmend.codec.Code.SIGNED_KEPT;
import static dev.mailmend.mend.HeaderStructureTest.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class StructureFixTest {
  private static final Mender MENDER = Messages.latin1().fix(Fix.STRUCTURE).build();
  private static final String NAME = "[[|X-Mailmend-Line: ]]";
  private static final String TOP = "From: a@example.org\nSubject: a\n";
  private static final String MIXED = "Content-Type: multipart/mixed; boundary=b\n";
  private static final String PARTS = "\n--b\nX-A: {fix}\n\n{keep}\n--b--\n";

  static Stream<Arguments> lines() {
    return Stream.of(
        row("between fields", "To: a@b\n" + NAME + "c@d\n" + TOP + "\nbody", LINE_REPAIRED),
        row("8-bit", "To: a@b\n" + NAME + "{fix} x\n" + TOP, LINE_REPAIRED),
        row("above the blank line", TOP + NAME + "and more\n\nbody", LINE_REPAIRED),
        row("above an unknown field", TOP + NAME + "more\nFoo: {fix}\n\n", LINE_REPAIRED),
        row("space in a name", TOP + NAME + "X Y: z\n\n", LINE_REPAIRED),
        row("no name", TOP + NAME + ": z\n\n", LINE_REPAIRED),
        row("on top", NAME + ">From a\n" + NAME + "+OK\n" + TOP, LINE_REPAIRED, LINE_REPAIRED),
        row("a From line stays", "From a Thu Aug 22 12:36:23 2002\n" + TOP),
        row("byte-order mark", "[[\u00ef\u00bb\u00bf|]]" + TOP, LINE_REPAIRED),
        row("space before a colon", TOP + "Received[[ |]]: by a\n", LINE_REPAIRED),
        row("NUL", TOP + "X-A: b[[\0| ]]c\n", LINE_REPAIRED),
        row("no last line end", TOP + "To: a@b[[|\n]]", LINE_REPAIRED),
        row("a body without blank line", TOP + "[[|\n]]Hello {keep}\n", LINE_REPAIRED),
        row("a greeting", TOP + "[[|\n]]Dear {keep},\n\ntext\n", LINE_REPAIRED),
        row("a paragraph", TOP + "[[|\n]]a\nb\nc\nd\n\ntext\n", LINE_REPAIRED),
        row("a delimiter", MIXED + "[[|\n]]" + PARTS.substring(1), LINE_REPAIRED),
        row("a part without header", MIXED + "\n--b\n[[|\n]]a b\n\nc\n--b--\n", LINE_REPAIRED),
        row(
            "a boundary that lost its fold",
            "Content-Type: multipart/mixed;\n[[| ]]boundary=b\n" + PARTS,
            LINE_REPAIRED),
        row(
            "a name that lost its fold",
            MIXED + "\n--b\nContent-Type: a/b;\n[[| ]]name=c\nX-A: {fix}\n\n--b--\n",
            LINE_REPAIRED),
        row(
            "a word that lost its fold",
            "Subject: =?utf-8?Q?a?=\n[[| ]]=?utf-8?Q?b?=\n\n",
            LINE_REPAIRED),
        row("an attached message", "Content-Type: message/rfc822\n\n" + TOP + "a b\nTo: c\n\n"),
        row(
            "sealed",
            "Content-Type: multipart/signed; boundary=b\n\n--b\ntext\n--b--\n",
            LINE_REPAIRED,
            SIGNED_KEPT),
        row(
            "a hidden multipart",
            "Content-Type: [[=?utf-8?Q?multipart/mixed;_boundary=3Db?=|multipart/mixed; boundary=b]]\n"
                + PARTS,
            ENCODED_PARAMETERS));
  }

  @ParameterizedTest
  @MethodSource("lines")
  void repairsLines(String template, List<Code> expected) {
    assertThat(Messages.remarks(Messages.check(MENDER, template))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Content-Type: =?latin1?Q?a/b;_name=3D"=E9"?= | Content-Type: a/b; name*=UTF-8''%C3%A9
          Content-Type: =?latin1?Q?a/b; name=3Dc?= | Content-Type: a/b; name=c
          Content-Type: a/b; =?latin1?Q?name=3D"=E9?= x =?latin1?Q?=E9"?= | Content-Type: a/b; name*=UTF-8''%C3%A9%20x%20%C3%A9
          Content-Type: =?latin1?Q?a/b?=; name="=?latin1?Q?c=22;_d=3D=22?=" | Content-Type: a/b; name="c\\"; d=\\""
          Content-Type: =?latin1?Q?a/b=0D=0ABcc:_c?= | Content-Type: =?latin1?Q?a/b=0D=0ABcc:_c?=
          Content-Type: a/b; name=é; name=è | Content-Type: a/b; name=%E9; name=%E8
          Content-Type: multipart/mixed; boundary=é | Content-Type: multipart/mixed; boundary=é
          Received: from café by b.example (café) | Received: from =?UTF-8?B?Y2Fmw6k=?= by b.example (=?UTF-8?B?Y2Fmw6k=?=)
          References: <é@b> <c@d> | References: <%E9@b> <c@d>
          Return-Path: <é@b> | Return-Path: <%E9@b>
          From: café, Jo <a@b> | From: =?UTF-8?B?Y2Fmw6k=?=, Jo <a@b>
          To: a@bÃ¼cher.example, c@d | To: a@xn--bcher-kva.example, c@d
          To: Jo <é@b>, c@d | To: Jo =?UTF-8?B?PMOpQGI+?= :;, c@d
          """)
  void repairsFields(String before, String after) {
    Messages.check(MENDER, "[[" + before + "|" + after + "]]\n\n");
  }

  @Test
  void leavesWhatIsExcludedOrSignedOrAskedForAsUtf8() {
    Messages.check(
        MENDER.toBuilder().field("Received", FieldClass.NEVER_CHANGED).build(), "Received : é\n");
    Messages.check(MENDER, "DKIM-Signature: h=message-id; z=é\nMessage-ID: <é@b>\n\n");
    Messages.check(MENDER.toBuilder().profile(Profile.UTF8).build(), "Received: Ã©\n");
  }
}
