package dev.mailmend.codec.internal.charset;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the charset for a label. Labels are compared by their letters and digits alone. */
public final class LabelTable {
  /** Stands for labels that say "no idea", so that they need no search of the JDK's charsets. */
  private static final String NONE = "none";

  /** Stands for the labels of real charsets that have no decoder here. */
  private static final String MISSING = "missing";

  /** A charset, then its other labels. Numbers are code pages, which take several prefixes. */
  private static final String ROWS =
      """
      none unknown unknown8bit default defaultcharset userdefined replacement 8bit binary
      missing tcvn tcvn5712 tcvn57121 tcvn571211993 viettcvn5712 vps vietvps vni tscii mulelao1 1133
      missing isiri3342 isoir111 ecmacyrillic koi8e 1125 ruscii mik iso6937 t61 t618bit decmcs cwi
      missing eucjisx0213 eucjis2004 iso88599e winsami2 macsami macarmenian macgeorgian nextstep
      missing hproman9 hpgreek8 hpturkish8 hpthai8 770 771 772 773 774 851
      UTF-8 65001 utf8n utf8mb3 utf8mb4 utf8bom utf8sig unicode11utf8 unicode20utf8 iso10646utf8
      UTF-8 isoir193 csutf8
      UTF-7 65000 unicode11utf7 unicode20utf7 csunicode11utf7 csutf7
      x-UTF-16LE-BOM 1200 utf16 ucs2 unicode unicodefeff csunicode iso10646ucs2 iso10646
      UTF-16LE ucs2le
      UTF-16BE 1201 ucs2be unicodefffe
      UTF-32 ucs4 csucs4 iso10646ucs4
      UTF-32LE 12000 ucs4le
      UTF-32BE 12001 ucs4be
      US-ASCII 367 20127 ascii us ansix341968 ansix341986 ansix34 iso646us isoir6 csascii 7bit
      windows-1252 1252 819 28591 iso88591 iso885911987 isoir100 latin1 l1 csisolatin1 msansi ansi
      windows-1252 iso88591windows30latin1 iso88591windows31latin1
      windows-1250 1250 msee
      windows-1251 1251 mscyrl
      windows-1253 1253 msgreek
      windows-1254 1254 920 28599 iso88599 iso885991989 isoir148 latin5 l5 csisolatin5 msturk
      windows-1254 ecma128 ts5881
      windows-1255 1255 mshebr
      windows-1256 1256 msarab
      windows-1257 1257 winbaltrim
      windows-1258 1258
      x-windows-874 874 tis620 tis6200 tis62025291 tis62025330 iso885911 isoir166
      ISO-8859-2 912 28592 iso885921987 isoir101 latin2 l2 csisolatin2
      ISO-8859-3 28593 iso885931988 isoir109 latin3 l3 csisolatin3
      ISO-8859-4 28594 iso885941988 isoir110 latin4 l4 csisolatin4
      ISO-8859-5 915 28595 iso885951988 isoir144 cyrillic csisolatincyrillic gost1976874
      ISO-8859-6 708 28596 iso885961987 iso88596e iso88596i csiso88596e csiso88596i isoir127
      ISO-8859-6 arabic asmo708 ecma114 csisolatinarabic
      ISO-8859-7 813 28597 iso885971987 iso885972003 isoir126 greek greek8 ecma118 elot928
      ISO-8859-7 csisolatingreek suneugreek
      ISO-8859-8 916 28598 38598 iso885981988 iso88598e iso88598i csiso88598e csiso88598i isoir138
      ISO-8859-8 hebrew visual logical csisolatinhebrew
      ISO-8859-10 iso8859101992 isoir157 latin6 l6 csisolatin6
      ISO-8859-13 28603 isoir179 latin7 l7 baltic
      ISO-8859-14 iso8859141998 isoir199 latin8 l8 isoceltic
      ISO-8859-15 28605 iso8859151998 isoir203 latin9 l9 csisolatin9
      ISO-8859-16 iso8859162001 isoir226 latin10 l10
      KOI8-R 878 20866 koi koi8 cskoi8r
      KOI8-U 21866
      KOI8-RU 1167
      KOI8-T
      PT154 ptcp154 cp154 csptcp154 cyrillicasian
      RK1048 kz1048 strk10482002 cskz1048
      ARMSCII-8 armscii
      Georgian-PS
      Georgian-Academy
      VISCII csviscii viscii111
      IBM775 cspc775baltic
      IBM866 866 csibm866
      x-MacRoman 10000 mac macintosh csmacintosh
      x-MacCyrillic 10007 macukrainian macuk msmaccyrillic
      x-MacCentralEurope 10029 macce maclatin2
      x-MacGreek 10006
      x-MacIceland 10079 macis macicelandic
      x-MacTurkish 10081
      hp-roman8 roman8 r8 cshproman8
      windows-31j 932 shiftjis sjis sjiswin sjisopen mskanji csshiftjis cswindows31j
      x-SJIS_0213 shiftjisx0213 shiftjis2004
      EUC-JP 20932 51932 ujis eucjpms eucjpwin eucjpopen cseucpkdfmtjapanese
      ISO-2022-JP 50220 50221 50222 jis csiso2022jp iso2022jp1 iso2022jp2 csiso2022jp2 iso2022jp3
      ISO-2022-JP iso2022jpms windowsiso2022jp
      GB18030 936 20936 54936 gbk gb2312 gb231280 gb13000 euccn cngb chinese isoir58 csgb2312
      GB18030 csiso58gb231280 mswin936 gb2312charset
      HZ-GB-2312 52936 hz hzgb
      ISO-2022-CN 50227 50229 csiso2022cn iso2022cnext
      x-MS950-HKSCS 950 big5 big5hkscs bigfive cnbig5 csbig5 chinesebig5 big5charset
      x-windows-949 949 51949 euckr uhc korean ksc5601 ksc56011987 ksc56011989 ksx1001 isoir149
      x-windows-949 cseuckr csksc56011987
      ISO-2022-KR 50225 csiso2022kr
      x-Johab 1361
      """;

  private static final List<String> CODE_PAGE_PREFIXES =
      List.of("windows", "win", "codepage", "mscp", "cp", "ms", "ibm", "csibm", "dos", "ansi");

  private static final Map<String, String> NAMES = readRows();

  private LabelTable() {}

  /** Returns the charset that reads text under this label, or null for an unknown label. */
  public static @Nullable Charset find(String label) {
    // RFC 2231 §5 puts a language after an asterisk, and a locale a modifier after an at sign.
    String bare = before('@', before('*', label));
    String name = nameOf(key(bare));
    if (name == null && bare.indexOf('.') > 0) {
      name = nameOf(key(bare.substring(bare.indexOf('.') + 1))); // en_US.iso885915
    }
    return name == null || name.equals(NONE) || name.equals(MISSING) ? null : named(name);
  }

  /** Tells whether a label names a real charset that {@link #find} does not have. */
  public static boolean namesMissingCharset(String label) {
    return MISSING.equals(nameOf(key(before('*', label))));
  }

  /** Returns the charset of a name in the table, ours where we have one. */
  public static Charset named(String name) {
    return switch (name) {
      case "UTF-8" -> StandardCharsets.UTF_8;
      case "UTF-7" -> Utf7Charset.CHARSET;
      case "HZ-GB-2312" -> HzCharset.CHARSET;
      case "ISO-2022-JP" -> Iso2022Charset.JAPANESE;
      case "ISO-2022-KR" -> Iso2022Charset.KOREAN;
      case "ISO-2022-CN" -> Iso2022Charset.CHINESE;
      case "EUC-JP" -> AmendedCharset.EUC_JP;
      case "GB18030" -> AmendedCharset.GB18030;
      case "KOI8-RU" -> AmendedCharset.KOI8_RU;
      case "ISO-8859-10" -> TableCharset.ISO_8859_10;
      case "ISO-8859-14" -> TableCharset.ISO_8859_14;
      case "hp-roman8" -> TableCharset.HP_ROMAN8;
      case "KOI8-T" -> TableCharset.KOI8_T;
      case "PT154" -> TableCharset.PT154;
      case "RK1048" -> TableCharset.RK1048;
      case "ARMSCII-8" -> TableCharset.ARMSCII_8;
      case "Georgian-PS" -> TableCharset.GEORGIAN_PS;
      case "Georgian-Academy" -> TableCharset.GEORGIAN_ACADEMY;
      case "VISCII" -> TableCharset.VISCII;
      default -> Charset.forName(name);
    };
  }

  private static @Nullable String nameOf(String key) {
    String name = key.isEmpty() ? NONE : NAMES.get(key);
    if (name != null) {
      return name;
    }
    String codePage = withoutCodePagePrefix(key);
    name = NAMES.get(codePage);
    if (name != null) {
      return name;
    }
    name = JavaLabels.NAMES.get(key);
    if (name == null) {
      name = JavaLabels.NAMES.get("cp" + codePage);
    }
    return name == null ? null : NAMES.getOrDefault(key(name), name);
  }

  private static String withoutCodePagePrefix(String key) {
    for (String prefix : CODE_PAGE_PREFIXES) {
      if (key.startsWith(prefix)) {
        return key.substring(prefix.length());
      }
    }
    return key;
  }

  /** Lower-case letters and digits, without the x of private names and other noise in front. */
  private static String key(String label) {
    StringBuilder key = new StringBuilder(label.length());
    for (int i = 0; i < label.length(); i++) {
      char c = label.charAt(i);
      if (Character.isLetterOrDigit(c) && !(key.isEmpty() && (c == 'x' || c == 'X'))) {
        key.append(Character.toLowerCase(c));
      }
    }
    String text = key.toString();
    if (text.startsWith("3d")) {
      return text.substring(2); // "charset=3Dutf-8" went through quoted-printable
    }
    return text.startsWith("8859") ? "iso" + text : text;
  }

  private static String before(char mark, String text) {
    int at = text.indexOf(mark);
    return at < 0 ? text : text.substring(0, at);
  }

  private static Map<String, String> readRows() {
    Map<String, String> names = new HashMap<>();
    for (String row : ROWS.strip().split("\n", -1)) {
      String[] labels = row.split(" ", -1);
      for (String label : labels) {
        names.put(key(label), labels[0]);
      }
    }
    return names;
  }

  /**
   * The JDK's names and aliases, listed once when first needed. Asking the JDK label by label would
   * search the whole class path for each one that it does not know.
   */
  private static final class JavaLabels {
    static final Map<String, String> NAMES = new HashMap<>();

    static {
      for (Charset charset : Charset.availableCharsets().values()) {
        NAMES.put(key(charset.name()), charset.name());
        for (String alias : charset.aliases()) {
          NAMES.putIfAbsent(key(alias), charset.name());
        }
      }
    }
  }
}
