package dev.mailmend.mend.internal.field;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.codec.ParameterizedValue;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * However a mailer has damaged a text, mending gives that text, or leaves the field and says so.
 */
class NeverWorseTest {
  private static final FieldMender MENDER = Fields.mender("mojibake");
  private static final int TRIES = 300;

  private static final List<String> ENGLISH =
      words(
          "Your invoice is ready Weekly report Meeting notes for March Thank you order Newsletter"
              + " Password reset Welcome URGENT Reminder 2024 of the account Help Desk");

  /** Words for each charset, from which texts are drawn. */
  private static final List<Map.Entry<String, List<String>>> LANGUAGES =
      List.of(
          Map.entry("UTF-8", words("Grüße Köln εβδομάδα Отчёт продажам 会议 通知 🎉 “Budget” report")),
          Map.entry("ISO-8859-1", words("Grüße aus Köln Réunion de février Bücher für März")),
          Map.entry("windows-1251", words("Отчёт о продажах за прошлый месяц Встреча пятницу")),
          Map.entry("GBK", words("关于 下周 会议 安排 的通知 明天下午")),
          Map.entry("Shift_JIS", words("請求書を 送付 いたします 来週の 会議 表示")));

  /** What a mailer makes of a text. */
  private enum Damage {
    NO_PADDING(s -> s.word('B', s.base64().replace("=", ""))),
    EXTRA_PADDING(s -> s.word('B', s.base64() + "=")),
    URL_SAFE(s -> s.word('B', s.base64().replace('+', '-').replace('/', '_').replace("=", ""))),
    FOLDED_BASE64(s -> s.word('B', s.insert(s.base64(), 1, "\r\n "))),
    CUT_QUANTUM(s -> s.word('B', s.insert(s.base64(), 1, "?= " + s.opener('B')))),
    Q_UNDER_B(s -> s.word('B', s.escapes())),
    SOFT_BREAK(s -> s.word('Q', s.insert(s.escapes(), 3, "=\r\n "))),
    UNFOLDED_SOFT_BREAK(s -> s.word('Q', s.insert(s.escapes(), 3, "= "))),
    SOFT_BREAK_WITHOUT_SPACE(s -> s.word('Q', s.insert(s.escapes(), 3, "="))),
    SOFT_BREAK_BETWEEN_WORDS(s -> s.word('Q', s.insert(s.escapes(), 3, "=?= " + s.opener('Q')))),
    CUT_ESCAPE(s -> s.word('Q', s.insert(s.escapes(), 1, "?= " + s.opener('Q')))),
    LOWER_CASE_ESCAPES(s -> s.word('Q', s.escapes().toLowerCase(Locale.ROOT))),
    SPACE_IN_OPENER(s -> s.insert(s.opener('Q'), 1, " ") + s.escapes() + "?="),
    SPACE_IN_CLOSER(s -> s.opener('B') + s.base64() + "? ="),
    NO_CLOSER(s -> s.opener('Q') + s.escapes()),
    WORD_IN_WORD(s -> s.wrapped(s.word('B', s.base64()))),
    WORD_IN_WORD_IN_WORD(s -> s.wrapped(s.wrapped(s.word('Q', s.escapes()))));

    @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
    private final Function<Sample, String> value;

    Damage(Function<Sample, String> value) {
      this.value = value;
    }
  }

  private record Sample(String label, String text, Random random) {
    static Sample draw(Random random) {
      var language = LANGUAGES.get(random.nextInt(LANGUAGES.size()));
      return new Sample(language.getKey(), phrase(language.getValue(), random), random);
    }

    String base64() {
      return Base64.getEncoder().encodeToString(text.getBytes(Charset.forName(label)));
    }

    String escapes() {
      return HexFormat.of()
          .withUpperCase()
          .withPrefix("=")
          .formatHex(text.getBytes(Charset.forName(label)));
    }

    String opener(char encoding) {
      return "=?" + label + "?" + encoding + "?";
    }

    String word(char encoding, String payload) {
      return opener(encoding) + payload + "?=";
    }

    String wrapped(String word) {
      return word('B', new Sample(label, word, random).base64());
    }

    /** Puts a piece somewhere inside a text, at a multiple of a step. */
    String insert(String whole, int step, String piece) {
      int at = step * (1 + random.nextInt(whole.length() / step - 1));
      return whole.substring(0, at) + piece + whole.substring(at);
    }
  }

  @ParameterizedTest
  @EnumSource(Damage.class)
  void aDamagedWordReadsRightOrStays(Damage damage) {
    Random random = new Random(1);
    for (int i = 0; i < TRIES; i++) {
      Sample sample = Sample.draw(random);
      assertReadsOrStays(damage.value.apply(sample), sample.text());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {" ", "_", "-", ", ", "\r\n "})
  void plainTextInABWordStays(String gap) {
    Random random = new Random(2);
    for (int i = 0; i < TRIES; i++) {
      String text = phrase(ENGLISH, random);
      assertReadsOrStays(Sample.draw(random).word('B', text.replace(" ", gap)), text);
    }
  }

  @Test
  void aSoundWordIsNeverTakenForPlainText() {
    Random random = new Random(3);
    for (int i = 0; i < 10 * TRIES; i++) {
      Sample sample = Sample.draw(random);
      String mended = Fields.mend(MENDER, "Subject: " + sample.word('B', sample.base64()) + "\r\n");
      Fields.assertNormalForm(mended);
      assertThat(reading(mended)).isEqualTo(sample.text());
    }
  }

  @Test
  void aPlainNameOutlivesItsTwinWhereverThatIsCut() {
    Random random = new Random(4);
    for (int i = 0; i < TRIES; i++) {
      Sample sample = Sample.draw(random);
      String name = sample.text() + ".pdf";
      String plain = sample.word('B', new Sample(sample.label(), name, random).base64());
      String twin = sample.label() + "''" + sample.escapes().replace('=', '%') + ".pdf";
      String field =
          "Content-Type: a/b; name=\"%s\"; name*=%s\r\n"
              .formatted(plain, twin.substring(0, random.nextInt(twin.length())));

      String mended = Fields.valueOf(Fields.mend(MENDER, field));

      assertThat(ParameterizedValue.parse(mended).parameters())
          .as(field)
          .isEqualTo(Map.of("name", name));
    }
  }

  private static void assertReadsOrStays(String value, String text) {
    String field = "Subject: " + value + "\r\n";
    FieldResult result = Fields.result(MENDER, field, "");
    if (result.bytes() != null || result.findings().isEmpty()) {
      assertThat(reading(Fields.mend(MENDER, field))).as(field).isEqualTo(text);
    }
  }

  private static String reading(String field) {
    return HeaderDecoder.standard().decodeValue(FieldClass.TEXT, Fields.valueOf(field));
  }

  private static String phrase(List<String> words, Random random) {
    return random
        .ints(2 + random.nextInt(4), 0, words.size())
        .mapToObj(words::get)
        .collect(Collectors.joining(" "));
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }
}
