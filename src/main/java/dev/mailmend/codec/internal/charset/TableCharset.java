package dev.mailmend.codec.internal.charset;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** The single-byte charsets that the JDK lacks: ASCII, and a table for the highest bytes. */
final class TableCharset extends MailCharset {
  static final Charset ISO_8859_10 =
      new TableCharset(
          "ISO-8859-10",
          "\u00A0ĄĒĢĪĨĶ§ĻĐŠŦŽ\u00ADŪŊ°ąēģīĩķ·ļđšŧž―ūŋĀÁÂÃÄÅÆĮČÉĘËĖÍÎÏ"
              + "ÐŅŌÓÔÕÖŨØŲÚÛÜÝÞßāáâãäåæįčéęëėíîïðņōóôõöũøųúûüýþĸ");
  static final Charset ISO_8859_14 =
      new TableCharset(
          "ISO-8859-14",
          "\u00A0Ḃḃ£ĊċḊ§Ẁ©ẂḋỲ\u00AD®ŸḞḟĠġṀṁ¶ṖẁṗẃṠỳẄẅṡÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"
              + "ŴÑÒÓÔÕÖṪØÙÚÛÜÝŶßàáâãäåæçèéêëìíîïŵñòóôõöṫøùúûüýŷÿ");
  static final Charset HP_ROMAN8 =
      new TableCharset(
          "hp-roman8",
          "\u00A0ÀÂÈÊËÎÏ´ˋˆ¨˜ÙÛ₤¯Ýý°ÇçÑñ¡¿¤£¥§ƒ¢âêôûáéóúàèòùäëöü"
              + "ÅîØÆåíøæÄìÖÜÉïßÔÁÃãÐðÍÌÓÒÕõŠšÚŸÿÞþ·µ¶¾—¼½ªº«■»±\uFFFD");
  static final Charset ARMSCII_8 =
      new TableCharset(
          "ARMSCII-8",
          "\u00A0\uFFFDև։)(»«—.՝,-֊…՜՛՞ԱաԲբԳգԴդԵեԶզԷէ"
              + "ԸըԹթԺժԻիԼլԽխԾծԿկՀհՁձՂղՃճՄմՅյՆնՇշ"
              + "ՈոՉչՊպՋջՌռՍսՎվՏտՐրՑցՒւՓփՔքՕօՖֆ՚\uFFFD");
  static final Charset KOI8_T =
      new TableCharset(
          "KOI8-T",
          "қғ‚Ғ„…†‡\uFFFD‰ҳ‹ҲҷҶ\uFFFDҚ‘’“”•–—\uFFFD™\uFFFD›\uFFFD\uFFFD\uFFFD\uFFFD"
              + "\uFFFDӯӮё¤ӣ¦§\uFFFD\uFFFD\uFFFD«¬\u00AD®\uFFFD°±²Ё\uFFFDӢ¶·\uFFFD№\uFFFD»\uFFFD\uFFFD\uFFFD©"
              + "юабцдефгхийклмнопярстужвьызшэщчъ"
              + "ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧЪ");
  static final Charset PT154 =
      new TableCharset(
          "PT154",
          "ҖҒӮғ„…ҶҮҲүҠӢҢҚҺҸҗ‘’“”•–—ҳҷҡӣңқһҹ"
              + "\u00A0ЎўЈӨҘҰ§Ё©Ә«¬ӯ®Ҝ°ұІіҙө¶·ё№ә»јҪҫҝ"
              + "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"
              + "абвгдежзийклмнопрстуфхцчшщъыьэюя");
  static final Charset RK1048 =
      new TableCharset(
          "RK1048",
          "ЂЃ‚ѓ„…†‡€‰Љ‹ЊҚҺЏђ‘’“”•–—\uFFFD™љ›њқһџ"
              + "\u00A0ҰұӘ¤Ө¦§Ё©Ғ«¬\u00AD®Ү°±Ііөµ¶·ё№ғ»әҢңү"
              + "АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"
              + "абвгдежзийклмнопрстуфхцчшщъыьэюя");
  static final Charset GEORGIAN_PS =
      new TableCharset(
          "Georgian-PS",
          "\u0080\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008D\u008E\u008F\u0090‘’“”•–—˜™š›œ\u009D\u009EŸ"
              + "\u00A0¡¢£¤¥¦§¨©ª«¬\u00AD®¯°±²³´µ¶·¸¹º»¼½¾¿"
              + "აბგდევზჱთიკლმნჲოპჟრსტჳუფქღყშჩცძწ"
              + "ჭხჴჯჰჵæçèéêëìíîïðñòóôõö÷øùúûüýþÿ");
  static final Charset GEORGIAN_ACADEMY =
      new TableCharset(
          "Georgian-Academy",
          "\u0080\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008D\u008E\u008F\u0090‘’“”•–—˜™š›œ\u009D\u009EŸ"
              + "\u00A0¡¢£¤¥¦§¨©ª«¬\u00AD®¯°±²³´µ¶·¸¹º»¼½¾¿"
              + "აბგდევზთიკლმნოპჟრსტუფქღყშჩცძწჭხჯ"
              + "ჰჱჲჳჴჵჶçèéêëìíîïðñòóôõö÷øùúûüýþÿ");

  /** RFC 1456 needs more letters than the upper half holds, and puts six in place of controls. */
  static final Charset VISCII =
      new TableCharset(
          "VISCII",
          "ẠẮẰẶẤẦẨẬẼẸẾỀỂỄỆỐỒỔỖỘỢỚỜỞỊỎỌỈỦŨỤỲ"
              + "ÕắằặấầẩậẽẹếềểễệốồổỗỠƠộờởịỰỨỪỬơớƯ"
              + "ÀÁÂÃẢĂẳẵÈÉÊẺÌÍĨỳĐứÒÓÔạỷừửÙÚỹỵÝỡư"
              + "àáâãảăữẫèéêẻìíĩỉđựòóôõỏọụùúũủýợỮ",
          "\u0002\u0005\u0006\u0014\u0019\u001E",
          "ẲẴẪỶỸỴ");

  private final char[] table = new char[256];

  private TableCharset(String name, String top) {
    this(name, top, "", "");
  }

  private TableCharset(String name, String top, String controls, String letters) {
    super(name, null);
    int start = table.length - top.length();
    for (char b = 0; b < table.length; b++) {
      int control = controls.indexOf(b);
      table[b] = b >= start ? top.charAt(b - start) : control >= 0 ? letters.charAt(control) : b;
    }
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new StepDecoder(this) {
      @Override
      int step(ByteBuffer in) {
        char c = table[in.get() & 0xFF];
        return c == '\uFFFD' ? MALFORMED : c;
      }
    };
  }
}
