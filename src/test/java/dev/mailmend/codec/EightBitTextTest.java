package dev.mailmend.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EightBitTextTest {
  private static final Charset KOI8_R = Charset.forName("KOI8-R");
  private static final Charset WINDOWS_1251 = Charset.forName("windows-1251");

  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cp1252                        | Überweisung für März
          cp1252                        | Lunch with José tomorrow
          cp1252                        | Søren Kjærgaard
          cp1252                        | Þórður Guðmundsson
          cp1252                        | Don’t miss this offer
          cp1252                        | YOU’RE A WINNER
          cp1252                        | Only £5
          cp1252                        | ©2002 Acme® “Best deal” – today…
          cp1252                        | I´m back
          iso-8859-15                   | Cotisation 15 €
          x-MacRoman                    | Réunion de l’équipe
          cp850                         | Größe geändert
          iso-8859-2 cp1250             | Příloha k žádosti
          iso-8859-2 cp1250             | Meeting notes from Łukasz
          iso-8859-2 cp1250             | ZAŚWIADCZENIE O ZAROBKACH
          iso-8859-2                    | Győri időpont
          cp1254                        | Ayşe Yıldırım
          cp1257 iso-8859-13            | Sąskaita už gegužės mėnesį
          cp1257                        | Jānis Bērziņš
          cp1251 koi8-r cp866 iso-8859-5 | Ирина Соколова
          cp1251 koi8-r cp866 iso-8859-5 | СРОЧНОЕ СООБЩЕНИЕ
          cp1251 koi8-r                 | Договор_2009.pdf
          cp1251 koi8-u                 | Привіт із Києва
          iso-8859-7 cp1253             | Άννα Παπαδοπούλου
          iso-8859-7                    | ΚΑΛΗ ΧΡΟΝΙΑ
          cp1255                        | משה כהן
          cp1256 iso-8859-6             | السلام عليكم
          tis-620                       | สวัสดีปีใหม่
          ms932 euc-jp iso-2022-jp      | 来週の会議について
          ms932 euc-jp                  | 山田 花子
          ms932                         | ｾｰﾙのお知らせ①
          gbk                           | 王小明
          gbk big5                      | 會議記錄.doc
          big5                          | 訂單處理成功
          ms949 iso-2022-kr             | 회의 일정 안내
          utf-8                         | Grüße 😀
          """)
  void recoversAShortText(String charsets, String text) {
    for (String charset : charsets.split(" ", -1)) {
      assertThat(EightBitText.decode(text.getBytes(Charset.forName(charset)), List.of()))
          .as(charset)
          .contains(text);
    }
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "a hint settles a doubt, cp1251, СЧЕТ, cp1251",
    "a hint for a rare charset, cp437, Café ½ price, cp437",
    "a hint for a rare language, cp1258, Đơn mua xe, cp1258",
    "a hint by a subset's name, gbk, 伊蒙, gb2312",
    "a 7-bit hint tells the language, euc-jp, 中島 弘, iso-2022-jp",
    "an address tells the language, euc-jp, 中島 弘 <hn@mail-1.example.jp>, us-ascii",
    "the default label yields, cp1251, С новым годом, iso-8859-1",
    "the default label yields to a neighbour, cp1250, Příloha k žádosti, iso-8859-1",
    "the body's charset yields, cp1251, Отдел доставки, koi8-r",
    "a foreign body yields, cp1252, Jörg Müller, gb2312",
    "a foreign body yields to a name, cp1252, François Lefèvre, gb2312",
    "the label of a twin yields, cp1250, Miloš Šťastný, iso-8859-2",
    "UTF-8 says nothing, koi8-r, Отчёт за май, utf-8",
    "no language but a label, cp1252, ¶ ÷ ¦ ¬ ¶ ÷ ¦ ¬ ¶ ÷ ¦ ¬, iso-8859-1"
  })
  void weighsHints(String what, Charset charset, String text, Charset hint) {
    byte[] bytes = text.getBytes(charset);
    assertThat(EightBitText.guessCharset(bytes, List.of(hint)).map(c -> new String(bytes, c)))
        .contains(text);
  }

  @Test
  void judgesALongTextByItsStart() {
    String text = "关于下周项目会议的安排".repeat(1000);
    assertThat(EightBitText.decode(("a" + text).getBytes(Charset.forName("GBK")), List.of()))
        .contains("a" + text);
  }

  @ParameterizedTest
  @CsvSource({"utf-8, Отчёт за прошлый квартал", "gbk, 关于下周项目会议的安排", "euc-jp, 来週の会議について"})
  void makesNoOtherTextOfOneCutInsideACharacter(Charset charset, String text) {
    byte[] whole = text.getBytes(charset);
    byte[] cut = Arrays.copyOf(whole, whole.length - 1);
    assertThat(EightBitText.guessCharset(cut, List.of(ISO_8859_1))).isEmpty();
  }

  @Test
  void findsNoCharsetInNoise() {
    byte[] noise = new byte[40];
    new Random(1).nextBytes(noise);
    assertThat(EightBitText.decode(noise, List.of())).isEmpty();
  }

  @Test
  void takesUtf8ThenTheAssumedCharsetsInOrder() {
    List<Charset> assumed = List.of(Charset.forName("Shift_JIS"), KOI8_R, WINDOWS_1251);
    assertThat(EightBitText.decode("é".getBytes(UTF_8), assumed)).contains("é");
    assertThat(EightBitText.decode("для".getBytes(WINDOWS_1251), assumed)).contains("ДКЪ");
  }

  @Test
  void tellsEightBitText() {
    assertThat(EightBitText.isEightBit("plain".getBytes(UTF_8))).isFalse();
    assertThat(EightBitText.isEightBit("é".getBytes(ISO_8859_1))).isTrue();
  }

  @Property(seed = "1", tries = 300)
  void aGuessedCharsetDecodesEveryByte(@ForAll byte[] bytes) {
    EightBitText.guessCharset(bytes, List.of(KOI8_R))
        .ifPresent(charset -> assertThat(new String(bytes, charset)).doesNotContain("\uFFFD"));
  }
}
