package dev.mailmend.codec.internal.charset.guess;

import static java.util.Map.entry;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A language that unlabelled mail may be in: its charsets, and how likely a word is in it. */
final class Language {
  /**
   * Each row has languages, then their charsets. The number after each is a cost for how rare it is
   * in mail, and a pair costs the sum. The numbers are estimates, and decide only where the text
   * does not.
   */
  private static final String ROWS =
      """
      en 0 de 0.5 fr 0.5 es 0.5 pt 1 it 1.5 nl 2 sv 2 da 2.5 nb 2.5 fi 2.5 ca 3.5 is 5 \
      | windows-1252 0 ISO-8859-15 2.5 x-MacRoman 6 IBM850 7
      pl 2 cs 2.5 hu 2.5 sk 3.5 ro 3.5 hr 3.5 sl 4 | ISO-8859-2 0.5 windows-1250 0.7 IBM852 7
      tr 2 | windows-1254 0
      vi 5 | windows-1258 0
      lt 4 lv 4 | windows-1257 0 ISO-8859-13 2 ISO-8859-4 4
      et 4 | windows-1252 0.5 windows-1257 1 ISO-8859-15 1.5
      ru 1 | windows-1251 0.5 KOI8-R 0.7 IBM866 3 ISO-8859-5 3.5 x-MacCyrillic 7
      uk 3 | windows-1251 0.5 KOI8-U 1
      bg 3.5 sr 4.5 mk 5.5 be 5.5 | windows-1251 0 ISO-8859-5 4
      el 3 | ISO-8859-7 0.5 windows-1253 0.7
      he 2.3 | windows-1255 0
      ar 2.3 fa 4.5 | windows-1256 0 ISO-8859-6 4
      th 3 | x-windows-874 0
      ja 1.2 | windows-31j 0.3 EUC-JP 0.8
      zh-Hans 1 | GB18030 0
      zh-Hant 1.5 | x-MS950-HKSCS 0 GB18030 3.5
      ko 1.5 | x-windows-949 0
      """;

  /** The country domains of a language, where they are not just its tag. */
  private static final Map<String, String> COUNTRIES =
      Map.ofEntries(
          entry("de", "de at ch"),
          entry("pt", "pt br"),
          entry("sv", "se"),
          entry("da", "dk"),
          entry("nb", "no"),
          entry("ca", ""),
          entry("cs", "cz"),
          entry("sl", "si"),
          entry("et", "ee"),
          entry("uk", "ua"),
          entry("sr", "rs yu"),
          entry("be", "by"),
          entry("el", "gr"),
          entry("he", "il"),
          entry("ar", "sa eg ae"),
          entry("fa", "ir"),
          entry("ja", "jp"),
          entry("zh-Hans", "cn"),
          entry("zh-Hant", "tw hk"),
          entry("ko", "kr"),
          entry("vi", "vn"));

  private static final List<String> OTHER_ALPHABETS =
      List.of("ru uk bg sr mk be el he ar fa th".split(" ", -1));
  private static final List<String> EAST_ASIAN = List.of("ja", "zh-Hans", "zh-Hant", "ko");

  static final List<Language> ALL = readRows();
  static final Language ENGLISH = ALL.get(0);

  /** The names of the candidate charsets, each with the languages that are written in it. */
  private static final Map<String, List<Language>> BY_CHARSET = byCharset();

  private static final double GAP_IN_CHINESE = 2;

  /** The sum of the weights of all pairs, by which one becomes a share. */
  private static final double TOTAL_WEIGHT = totalWeight();

  /** No charset counts as rarer than this, so that one which has no row has a share too. */
  private static final double LEAST_SHARE = 0.001;

  private final int index;
  private final String tag;
  private final boolean latin;
  private final boolean eastAsian;
  private final boolean chinese;
  private final List<String> countries;
  private final Map<String, Double> rarities;
  private final double weight;

  /** Read when first needed, since the check of a label needs few. A race only repeats the work. */
  private @Nullable LanguageModel model;

  private Language(int index, String tag, Map<String, Double> rarities) {
    this.index = index;
    this.tag = tag;
    this.countries = List.of(COUNTRIES.getOrDefault(tag, tag).split(" ", -1));
    this.eastAsian = EAST_ASIAN.contains(tag);
    this.latin = !eastAsian && !OTHER_ALPHABETS.contains(tag);
    this.chinese = tag.startsWith("zh");
    this.rarities = rarities;
    double sum = 0;
    for (double rarity : rarities.values()) {
      sum += Math.exp(-rarity);
    }
    this.weight = sum;
  }

  static Set<String> charsetNames() {
    return BY_CHARSET.keySet();
  }

  static List<Language> writtenIn(String charset) {
    return BY_CHARSET.getOrDefault(charset, List.of());
  }

  /** Returns the share of unlabelled mail that is in a charset. */
  static double shareOf(String charset) {
    double sum = 0;
    for (Language language : writtenIn(charset)) {
      sum += Math.exp(-language.rarities.getOrDefault(charset, 0.0));
    }
    return Math.max(LEAST_SHARE, sum / TOTAL_WEIGHT);
  }

  /** Returns the share of unlabelled mail that is in this language. */
  double share() {
    return weight / TOTAL_WEIGHT;
  }

  int index() {
    return index;
  }

  /** Returns the names of this language's charsets, each with the cost of the pair's rarity. */
  Map<String, Double> rarities() {
    return rarities;
  }

  boolean isLatin() {
    return latin;
  }

  boolean isEastAsian() {
    return eastAsian;
  }

  /** Returns the cost of a space between tokens, which is rare in Chinese, even in names. */
  double costOfGap() {
    return chinese ? GAP_IN_CHINESE : 0;
  }

  boolean isSpokenIn(List<String> countryDomains) {
    return !countryDomains.isEmpty() && !Collections.disjoint(countries, countryDomains);
  }

  LanguageModel model() {
    LanguageModel loaded = model;
    if (loaded == null) {
      loaded = LanguageModel.load(tag);
      model = loaded;
    }
    return loaded;
  }

  private static List<Language> readRows() {
    List<Language> languages = new ArrayList<>();
    for (String row : ROWS.strip().split("\n", -1)) {
      int bar = row.indexOf('|');
      String[] tags = row.substring(0, bar).strip().split(" ", -1);
      String[] charsets = row.substring(bar + 1).strip().split(" ", -1);
      for (int i = 0; i < tags.length; i += 2) {
        Map<String, Double> rarities = new LinkedHashMap<>();
        for (int j = 0; j < charsets.length; j += 2) {
          rarities.put(
              charsets[j], Double.parseDouble(tags[i + 1]) + Double.parseDouble(charsets[j + 1]));
        }
        languages.add(new Language(languages.size(), tags[i], rarities));
      }
    }
    return List.copyOf(languages);
  }

  private static Map<String, List<Language>> byCharset() {
    Map<String, List<Language>> byCharset = new LinkedHashMap<>();
    for (Language language : ALL) {
      for (String charset : language.rarities.keySet()) {
        byCharset.putIfAbsent(charset, new ArrayList<>());
        byCharset.get(charset).add(language);
      }
    }
    return byCharset;
  }

  private static double totalWeight() {
    double sum = 0;
    for (Language language : ALL) {
      sum += language.weight;
    }
    return sum;
  }
}
