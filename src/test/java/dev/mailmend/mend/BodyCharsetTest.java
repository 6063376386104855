package dev.mailmend.mend;

import static dev.mailmend.codec.Code.BODY_CHARSET;
import static dev.mailmend.codec.Code.CHARSET_GUESSED;
import static dev.mailmend.codec.Code.PARAMETER_SYNTAX;
import static dev.mailmend.codec.Code.SIGNED_KEPT;
import static dev.mailmend.mend.HeaderStructureTest.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.Code;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BodyCharsetTest {
  private static final Mender MENDER = Mender.builder().fix(Fix.BODY_CHARSET).build();
  private static final String GERMAN = "Schöne Grüße aus Köln, die Bücher für März sind da.";
  private static final String RUSSIAN = "Добрый день! Отчёт за прошлый месяц во вложении.";
  private static final String CHINESE = "关于下周会议安排的通知，请各部门准时参加。";
  private static final String UTF8 = in("UTF-8", GERMAN);
  private static final String TEXT = "Content-Type: text/plain";
  private static final String ADDED = "[[|" + TEXT + "; charset=UTF-8\n]]";
  private static final String MIXED = "Content-Type: multipart/mixed; boundary=b\n\n--b\n";
  private static final String BASE64 = "\nContent-Transfer-Encoding: base64\n\n";

  static Stream<Arguments> bodies() {
    return Stream.of(
        row("no charset", TEXT + "[[|; charset=UTF-8]]\n\n" + UTF8, BODY_CHARSET),
        row("no type", "Subject: a\n" + ADDED + "\n" + UTF8, BODY_CHARSET),
        row("no part header", MIXED + ADDED + "\n" + UTF8 + "\n--b--\n", BODY_CHARSET),
        row(
            "ASCII refuted",
            TEXT + ";\n CHARSET=[[\"us-ascii\"|windows-1252]]; format=flowed\n\n" + GERMAN,
            BODY_CHARSET,
            CHARSET_GUESSED),
        row(
            "no charset's name, and no semicolon",
            TEXT + "[[ charset=default|; charset=UTF-8]]\n\n" + UTF8,
            PARAMETER_SYNTAX,
            BODY_CHARSET),
        row(
            "base64",
            TEXT + "; charset=[[utf-8|windows-1251]]" + BASE64 + base64(in("cp1251", RUSSIAN)),
            BODY_CHARSET,
            CHARSET_GUESSED),
        row(
            "quoted-printable",
            TEXT
                + "; charset=[[latin1|UTF-8]]\nContent-Transfer-Encoding: quoted-printable\n\ncaf=C3=\n=A9",
            BODY_CHARSET),
        row(
            "shifts",
            TEXT + "[[|; charset=ISO-2022-JP]]\n\n" + in("ISO-2022-JP", "会議のお知らせ"),
            BODY_CHARSET),
        row(
            "what the markup says",
            "Content-Type: text/html[[|; charset=ISO-8859-2]]\n\n<meta charset='latin2'>Micha\u00b3",
            BODY_CHARSET),
        row("a doubtful guess", TEXT + "\n\nMicrosoft Windows NT\u00c6 Server", BODY_CHARSET),
        row("a few bytes", TEXT + "\n\nver.\u00b3\u00b7\u00b3\u00b2 [Final]", BODY_CHARSET),
        row("a stray byte", TEXT + "; charset=us-ascii\n\nhello \u0081 there", BODY_CHARSET),
        row("a frame", TEXT + "\n\n" + in("IBM437", "┌──────┐\n│ Menu │\n└──────┘"), BODY_CHARSET),
        row(
            "a legacy footer below UTF-8",
            TEXT + "; charset=utf-8\n\n" + in("UTF-8", "Schön") + "\n-- \nListe gérée à Genève"),
        row("a charset that we lack", TEXT + "; charset=tscii\n\n" + GERMAN),
        row("ASCII", TEXT + "\n\nplain\n"),
        row("a right label", TEXT + "; charset=koi8-r\n\n" + in("KOI8-R", RUSSIAN)),
        row("a superset", TEXT + "; charset=iso-8859-1\n\nIt\u0092s here"),
        row("a stray byte in UTF-8", TEXT + "; charset=utf-8\n\n" + UTF8 + "\n\u00a9 List"),
        row("a cut character", TEXT + "; charset=gbk\n\n" + in("GBK", CHINESE) + "\u00b9\nend"),
        row("a footer below base64", TEXT + BASE64 + base64("abc") + "\n-- \nList footer\n"),
        row("the next part", MIXED + TEXT + BASE64 + "YWJj\n--b\nContent-Type: a/b\n\né\n--b--\n"),
        row("no text", "Content-Type: application/pdf\n\n" + UTF8),
        row("data under a text type", TEXT + "\n\n\0" + UTF8),
        row("an unknown encoding", TEXT + "\nContent-Transfer-Encoding: x-y\n\n" + UTF8),
        row("an attached message", "Content-Type: message/rfc822\n\nSubject: a\n\n" + UTF8),
        row("sealed", MIXED.replace("mixed", "signed") + "\n" + UTF8, BODY_CHARSET, SIGNED_KEPT),
        row(
            "a signature over the absence of a type",
            "DKIM-Signature: h=content-type\nSubject: a\n\n" + UTF8,
            BODY_CHARSET,
            SIGNED_KEPT));
  }

  @ParameterizedTest
  @MethodSource("bodies")
  void changesOnlyALabelThatNeedsIt(String template, List<Code> expected) {
    assertThat(Messages.remarks(Messages.check(MENDER, template))).isEqualTo(expected);
  }

  @Test
  void findsTheOneLetterAtTheEndOfEachLargeBody() {
    String part = "--b\n" + TEXT + "[[|; charset=UTF-8]]\n\n" + "x".repeat(1_500_000) + UTF8 + "\n";
    String template = MIXED + "\n" + part + part + "--b--\n";

    Mended mended =
        Messages.keepingPromises(MENDER, Messages.bytes(Messages.before(template)), () -> 50_000);

    assertThat(Messages.text(mended.bytes()).equals(Messages.after(template))).isTrue();
  }

  @Test
  void aCorrectionOverrulesALabelThatCouldBeRight() {
    Mender mender = MENDER.toBuilder().correct("@b.pl", Charset.forName("ISO-8859-2")).build();

    Messages.check(
        mender, "From: a@b.pl\n" + TEXT + "; charset=[[latin1|ISO-8859-2]]\n\n10 m\u00b3");
  }

  @Test
  void reportsABodyThatItMayNotGuess() {
    List<Finding> findings =
        Messages.check(MENDER.toBuilder().guess(false).build(), TEXT + "\n\n" + GERMAN);

    assertThat(findings).singleElement().hasToString("Content-Type: body-charset");
  }

  private static String in(String charset, String text) {
    return Messages.text(text.getBytes(Charset.forName(charset)));
  }

  private static String base64(String bytes) {
    return Base64.getEncoder().encodeToString(Messages.bytes(bytes));
  }
}
