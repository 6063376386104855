package dev.mailmend.mend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.EightBitText;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * In the tables, {@code {charset:text}} stands for the raw bytes of a text, {@code
 * {charset>label:text}} for a word of them under a label, and {@code {hex:c3}} for any bytes. In
 * results, {@code <c3>} is a byte of no known charset.
 */
class CharsetRecoveryTest {
  private static final Pattern PIECE = Pattern.compile("\\{([\\w-]+)(?:>([\\w-]+))?:(.*?)}");
  private static final Pattern WORD =
      Pattern.compile("=\\?([\\w-]+)\\?([BQ])\\?([^?]*)\\?=(?:\\s+(?==\\?))?");
  private static final Mender MENDER = Mender.builder().build();

  @ParameterizedTest(name = "{0} as {1}")
  @CsvSource({
    "cp1251, iso-8859-1, Счёт за апрель",
    "cp1251, koi8-r, Счёт за апрель",
    "koi8-r, windows-1251, Новое расписание",
    "iso-8859-7, windows-1252, Καλή χρονιά σε όλους",
    "cp1255, iso-8859-1, תודה רבה לכולם",
    "cp1256, iso-8859-15, دعوة لحضور الاجتماع",
    "tis-620, iso-8859-1, ขอบคุณมากครับ",
    "gbk, big5, 项目进度报告",
    "big5, gb2312, 訂單處理成功",
    "euc-jp, shift_jis, ご注文ありがとうございます",
    "ms949, iso-8859-2, 주문이 완료되었습니다",
    "iso-8859-2, iso-8859-1, Wiadomość została wysłana pomyślnie",
    "utf-8, koi8-r, Счёт за апрель",
    "utf-8, windows-1250, Grüße aus München"
  })
  void refutesALabelThatGivesNoLanguage(String charset, String label, String text) {
    String subject = "{" + charset + ">" + label + ":" + text + "}";
    assertThat(read(subject, "")).isEqualTo(text);
    assertThat(findings(MENDER, subject)).extracting(Finding::code).contains(Code.WRONG_LABEL);
    Mender withoutGuesses = Mender.builder().guess(false).build();
    assertThat(findings(withoutGuesses, subject))
        .extracting(Finding::code)
        .doesNotContain(Code.CHARSET_GUESSED);
  }

  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          iso-8859-1   | ÅÄÖ åäö
          windows-1252 | Zu Fuß…
          iso-8859-1   | àéèù
          iso-8859-1   | ¤º°`°º¤ø,¸¸,ø¤º°
          iso-8859-1   | Çhéáp Mëðs
          iso-8859-1   | Shqipëri është
          iso-8859-2   | ěščřžýáíé
          koi8-r       | СПбГУ
          windows-1251 | ЦБ РФ
          windows-1251 | Сайн байна уу
          windows-1256 | هههههههه
          iso-8859-7   | αβγδ
          gbk          | 逯翊
          shift_jis    | ﾌﾘｺﾐ
          euc-kr       | ㅋㅋㅋㅋㅋ
          euc-kr       | 謹賀新年
          gbk          | ㄅㄆㄇ
          euc-kr       | ㅏㅑㅓㅕ
          tis-620      | ๑๒๓
          windows-1257 | ĀČĒĢĪĶĻŅŠŪŽ
          iso-8859-3   | Ħġieġa żgħira
          """)
  void keepsARightLabelOnOddText(String label, String text) {
    assertThat(read("{" + label + ">" + label + ":" + text + "}", "")).isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Oven at 180°C", "°F or °C", "Total (£k)", "See §B below", "4 × 6 photos", "¼in bolt",
        "Flat, 50 m²", "5µm filter", "GB£20", "Java™ and Excel®", "Bob’s “big” day…", "Sale – today"
      })
  void keepsTheSignsOfEnglish(String text) {
    assertThat(read("{cp1252:" + text + "}", "")).isEqualTo(text);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          UTF-8 by chance        | {gbk:通知}                                   | 通知
          nearly UTF-8 by chance | {gbk:未探测到}                               | 未探测到
          a word and a sign      | {cp1252:CAFÉ™}                               | CAFÉ™
          UTF-8 like those       | {utf-8:Məmmədov}                             | Məmmədov
          short UTF-8            | {utf-8:Да}                                   | Да
          UTF-8 with no model    | {utf-8:Ես}                                   | Ես
          UTF-8 ornaments        | {utf-8:ʕ•ᴥ•ʔ}                                | ʕ•ᴥ•ʔ
          a UTF-8 tag            | {utf-8:[Café]} {cp1252:Schöne Grüße}         | [Café] Schöne Grüße
          a legacy tag           | {koi8-r:[Объявления]} {utf-8:В мае и в июне} | [Объявления] В мае и в июне
          a glued tag            | {utf-8:[連絡]}{ms932:来週の会議について}     | [連絡]来週の会議について
          one legacy letter      | {utf-8:[Été]} Tous {cp1252:à} Paris          | [Été] Tous à Paris
          a cut letter           | Le caf{hex:c3}                               | Le caf<c3>
          a cut in the middle    | {utf-8:Résum}{hex:c3}... (2)                 | Résum<c3>... (2)
          a cut in a plain word  | {utf-8:Thông báo h}{hex:e1}                  | Thông báo h<e1>
          a cut second letter    | Re: {utf-8:В}{hex:d0}                        | Re: В<d0>
          a cut after a capital  | Re: M{hex:c3}                                | Re: M<c3>
          a cut before dots      | Invoice {hex:d0}... (2)                      | Invoice <d0>... (2)
          a letter before dots   | Il pense {cp1252:à}... toi                   | Il pense à... toi
          a short UTF-8 tag      | {utf-8:[не]} {cp1251:Новое расписание}       | [не] Новое расписание
          a legacy last letter   | {utf-8:[Año]} Es {cp1252:así}                | [Año] Es así
          a cut quote            | Say {hex:e280}                               | Say <e2><80>
          a cut under a label    | =?utf-8?Q?Hello_=D0?=                        | Hello <d0>
          a letter under a label | =?utf-8?Q?Caf=E9?=                           | Café
          cut legacy text        | {gbk:关于下周会议的安}{hex:c5}               | 关于下周会议的安<c5>
          CESU-8                 | {cesu-8:Grüße 🎉}                            | Grüße 🎉
          CESU-8 under a label   | {cesu-8>utf-8:Hi 🎉}                         | Hi 🎉
          half a surrogate pair  | Hi {hex:eda0bc}                              | Hi <ed><a0><bc>
          VISCII                 | {hex>viscii:5669ae74204e616d2002}            | Việt Nam Ẳ
          ARMSCII-8              | {hex>armscii-8:d0b3db}                       | Հայ
          KOI8-T                 | {hex>koi8-t:f4cf8dc9cba5}                    | Тоҷикӣ
          PT154                  | {hex>pt154:8de0e7e09d}                       | Қазақ
          RK1048                 | {hex>kz-1048:a3ebe5ec}                       | Әлем
          Georgian-PS            | {hex>georgian-ps:c3c0}                       | და
          """)
  void inventsAndDropsNoLetter(String what, String subject, String text) {
    assertThat(read(subject, "")).isEqualTo(text);
  }

  @Test
  void leavesACharsetThatItCannotDecode() {
    byte[] message =
        bytes("Subject: =?TCVN?Q?Vi=D6t_Nam?=\nContent-Type: a/b; name*=tscii''%BE%C1\n\n");
    Mended mended = MENDER.mend(message);
    assertThat(mended.bytes()).isSameAs(message);
    assertThat(mended.findings())
        .extracting(Finding::code)
        .containsExactly(Code.BROKEN_WORD, Code.CHARSET_UNKNOWN);
  }

  /** The same two bytes are a common word in Hebrew, and a likelier one in Russian. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nothing            | же | To: a@example.il⏎
          the sender         | זו | From: a@example.co.il⏎
          another field      | זו | Comments: {cp1255:תודה רבה לכולם}⏎
          a mislabelled word | זו | Comments: {cp1255>iso-8859-1:תודה רבה לכולם}⏎
          a UTF-8 field      | זו | Comments: {utf-8>utf-8:תודה רבה לכולם}⏎
          the body           | זו | ⏎{cp1255:תודה רבה לכולם}
          an encoded body    | זו | Content-Transfer-Encoding: Base64⏎⏎+uXj5CD44eQg7Ovl7O0=
          the first part     | זו | Content-Type: multipart/mixed; boundary=b⏎⏎--b⏎⏎{cp1255:תודה רבה לכולם}⏎--b--
          no attachment      | же | Content-Type: image/png⏎⏎{cp1255:תודה רבה לכולם}
          """)
  void weighsTheRestOfTheMessage(String what, String text, String rest) {
    assertThat(read("{hex:e6e5}", rest.replace('⏎', '\n'))).isEqualTo(text);
  }

  @Test
  void aFileNameDrawsOnTheTextBeforeIt() {
    String message =
        """
        Content-Type: multipart/mixed; boundary=b

        --b

        {cp1255:תודה רבה לכולם}
        --b
        Content-Type: a/b; name={hex:e6e5}

        --b--
        """;
    assertThat(Messages.keepingPromises(MENDER, bytes(message), () -> 1).findings())
        .extracting(Finding::charset)
        .containsOnly("windows-1255");
  }

  @Test
  void saysHowSureAGuessIsAndWhatElseItCouldBe() {
    Finding sure = findings(MENDER, "{koi8-r:Новое расписание занятий}").get(0);
    Finding unsure = findings(MENDER, "{hex:e6e5}").get(0);
    assertThat(sure.confidence().orElseThrow()).isBetween(0.99, 1.0);
    assertThat(unsure.confidence().orElseThrow()).isBetween(0.1, 0.9);
    assertThat(unsure.alternatives()).contains(new CharsetAlternative("windows-1255", "זו"));
  }

  @Test
  void aSecondPassLeavesUtf8ThatLooksLikeChance() {
    Mender raw = Mender.builder().profile(Profile.UTF8).build();
    byte[] chance = "通知".getBytes(Charset.forName("GBK"));
    String text = new String(chance, UTF_8);
    assertThat(EightBitText.guessCharset(chance, List.of()).map(Charset::name)).contains("GB18030");
    assertThat(
            subjectOf(
                Messages.keepingPromises(
                    raw, bytes("Subject: {utf-8>utf-8:" + text + "}\n\n"), () -> 1)))
        .isEqualTo(text);
  }

  @Test
  void aSecondPassChangesNothingWhateverThePieces() {
    String[] pieces =
        ("{gbk:通知}|{cp1251:же}|{utf-8:Да}|{utf-8:Café}|{cp1252:é}|{hex:c3}|{hex:e280}|{hex:eda0bc}|a| | |"
                + "{cp1251>iso-8859-1:Счёт}|{koi8-r>koi8-r:ЖКХ}|{gbk>big5:项目}|{hex>utf-8:d0}|{cesu-8:🎉}|"
                + "{utf-8>utf-8:ȯ}|{koi8-r:Новое расписание}")
            .split("\\|", -1);
    Random random = new Random(16);
    for (int round = 0; round < 450; round++) {
      StringBuilder message = new StringBuilder();
      for (String before : List.of("Subject: ", "\nFrom: ", " <a@b.ru>\n\n")) {
        message.append(before);
        random
            .ints(1 + random.nextInt(3), 0, pieces.length)
            .forEach(i -> message.append(pieces[i]));
      }
      Mender mender = Mender.builder().profile(List.of(Profile.values()).get(round % 3)).build();
      Messages.keepingPromises(mender, bytes(message.toString()), () -> 64);
    }
  }

  private static List<Finding> findings(Mender mender, String subject) {
    return mender.mend(bytes("Subject: " + subject + "\n\n")).findings();
  }

  private static String read(String subject, String rest) {
    byte[] message = bytes("Subject: " + subject + "\n" + rest + "\n");
    return subjectOf(Messages.keepingPromises(MENDER, message, () -> 1));
  }

  /** Reads normal form without the codec, which would guess again. */
  private static String subjectOf(Mended mended) {
    String field =
        new String(mended.bytes(), UTF_8).replace("\n ", " ").lines().findFirst().orElseThrow();
    return WORD.matcher(field.substring("Subject: ".length()))
        .replaceAll(
            word -> Matcher.quoteReplacement(textOf(word.group(1), word.group(2), word.group(3))));
  }

  private static String textOf(String label, String encoding, String payload) {
    byte[] bytes =
        encoding.equals("B")
            ? Base64.getDecoder().decode(payload)
            : Messages.bytes(
                Pattern.compile("=(..)")
                    .matcher(payload.replace('_', ' '))
                    .replaceAll(
                        escape -> Character.toString(Integer.parseInt(escape.group(1), 16))));
    if (label.equalsIgnoreCase("UTF-8")) {
      return new String(bytes, UTF_8);
    }
    assertThat(label).isEqualTo("unknown-8bit");
    StringBuilder text = new StringBuilder();
    for (byte b : bytes) {
      text.append(b < 0 ? "<" + HexFormat.of().toHexDigits(b) + ">" : Character.toString(b));
    }
    return text.toString();
  }

  private static byte[] bytes(String template) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Matcher piece = PIECE.matcher(template);
    int copied = 0;
    for (; piece.find(); copied = piece.end()) {
      out.writeBytes(Messages.bytes(template.substring(copied, piece.start())));
      byte[] bytes =
          piece.group(1).equals("hex")
              ? HexFormat.of().parseHex(piece.group(3))
              : piece.group(3).getBytes(Charset.forName(piece.group(1)));
      String word =
          "=?" + piece.group(2) + "?B?" + Base64.getEncoder().encodeToString(bytes) + "?=";
      out.writeBytes(piece.group(2) == null ? bytes : Messages.bytes(word));
    }
    out.writeBytes(Messages.bytes(template.substring(copied)));
    return out.toByteArray();
  }
}
