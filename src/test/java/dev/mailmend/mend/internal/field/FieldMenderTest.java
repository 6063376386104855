package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldMenderTest {
  private static final FieldMender MENDER = Fields.mender("");
  private static final Pattern EXAMPLE =
      Pattern.compile(
          "(?m)^\\| `([a-z0-9-]+)` \\|[^|]*?(?:With `(.*?)`\\. )?\\|[a-z ]+\\| `(.*)` \\| (?:`(.*)`|left) \\|$");

  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(
      resources = "fields.tsv",
      delimiter = '\t',
      quoteCharacter = '`',
      numLinesToSkip = 1)
  void mendsAwkwardFields(String options, String before, String after, String codes) {
    FieldMender mender = Fields.mender(options);
    String field = Fields.unescape(before);
    String mended = Fields.mend(mender, field);
    assertThat(mended).isEqualTo(after.equals("same") ? field : Fields.unescape(after));
    assertThat(String.join(" ", codesOf(mender, field)))
        .isEqualTo(codes.equals("none") ? "" : codes);
    assertThat(Fields.mend(mender, mended)).isEqualTo(mended);
    assertThat(Fields.mend(mender, field.replace("\r\n", "\n")))
        .isEqualTo(mended.replace("\r\n", "\n"));
  }

  @Test
  void theManualListsEveryCodeWithATrueExample() throws IOException {
    String manual = Files.readString(Path.of("docs/findings.md"));
    for (Code code : Code.values()) {
      assertThat(manual).contains("| `" + code.id() + "` | " + code.description());
    }
    List<MatchResult> examples =
        EXAMPLE.matcher(manual.substring(0, manual.indexOf("## Whole"))).results().toList();
    assertThat(examples).hasSizeGreaterThan(30);
    for (MatchResult row : examples) {
      FieldMender mender = Fields.mender(String.valueOf(row.group(2)));
      String before = Fields.unescape(row.group(3));
      assertThat(codesOf(mender, before)).contains(row.group(1));
      assertThat(Fields.mend(mender, before))
          .isEqualTo(row.group(4) == null ? before : Fields.unescape(row.group(4)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Subject:, ' word'",
    "X-Any:, ' word'",
    "To:, 'a@b.c,'",
    "Keywords:, 'word,'",
    "Content-Type: a/b; name=, x"
  })
  void foldsOverlongLines(String start, String piece) {
    String field = start + piece.repeat(1000) + "x@y\r\n";
    String mended = Fields.mend(MENDER, field);
    Fields.assertNormalForm(mended);
    assertThat(meaning(mended)).isEqualTo(meaning(field));
  }

  @Test
  void aNameOfFullLengthGivesUpItsIndent() {
    String name = "\u00C3\u00A9" + "x".repeat(57);
    Fields.assertNormalForm(
        Fields.mend(MENDER, "To: a@b,\r\n        " + name + "  \r\n <c@d>\r\n"));
  }

  @Test
  void keepsNameCaseAndAMissingLineEnd() {
    assertThat(Fields.mend(MENDER, "sUBJECT: =?latin1?Q?a?=")).isEqualTo("sUBJECT: a");
  }

  @ParameterizedTest
  @CsvSource({
    "koi8-r, Ирина Соколова, windows-1251, Отчёт о продажах за квартал",
    "windows-1252, François Lefèvre, gbk, 关于下周项目会议的安排"
  })
  void fieldsOfOneHeaderMayDifferInCharset(
      Charset fromCharset, String name, Charset subjectCharset, String text) {
    String from = new String(("From: " + name + " <a@b>\r\n").getBytes(fromCharset), ISO_8859_1);
    String subject = new String(("Subject: " + text + "\r\n").getBytes(subjectCharset), ISO_8859_1);
    FieldMender mender = Fields.mender("utf8");
    String both = Fields.mend(mender, from, subject) + Fields.mend(mender, subject, from);
    assertThat(new String(both.getBytes(ISO_8859_1), UTF_8)).contains(name, text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "To: \"A, B\" <a@b.c>,\r\n d@e.f (D)\r\n",
        "Content-Type: text/plain; charset=\"utf-8\"\n",
        "Subject: Why?\n"
      })
  void ordinaryFieldsPassTheScreen(String field) {
    byte[] bytes = field.getBytes(ISO_8859_1);
    assertThat(
            FieldScreen.isSound(
                MENDER.classify(bytes, 0, field.indexOf(':')), bytes, 0, bytes.length))
        .isTrue();
  }

  private static String meaning(String field) {
    FieldClass fieldClass = MENDER.classify(field.substring(0, field.indexOf(':')));
    return MENDER
        .decode(fieldClass, Fields.valueOf(field).getBytes(ISO_8859_1))
        .replaceAll("[ \"]", "");
  }

  private static List<String> codesOf(FieldMender mender, String field) {
    return Fields.result(mender, field, "").findings().stream()
        .map(finding -> finding.code().id())
        .toList();
  }
}
