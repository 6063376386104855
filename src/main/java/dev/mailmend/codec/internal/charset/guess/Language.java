package dev.mailmend.codec.internal.charset.guess;

import static java.util.Map.entry;

import dev.mailmend.codec.internal.charset.LabelTable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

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
      tr 2.5 | windows-1254 0
      vi 5 | windows-1258 0
      lt 4 lv 4 | windows-1257 0 ISO-8859-13 2 ISO-8859-4 4
      et 4 | windows-1252 0.5 windows-1257 1 ISO-8859-15 1.5
      ru 1 | windows-1251 0.5 KOI8-R 0.7 IBM866 3 ISO-8859-5 3.5 x-MacCyrillic 7
      uk 3 | windows-1251 0.5 KOI8-U 1
      bg 3.5 sr 4.5 mk 5.5 be 5.5 | windows-1251 0 ISO-8859-5 4
      el 3 | ISO-8859-7 0.5 windows-1253 0.7
      he 3 | windows-1255 0
      ar 3 fa 4.5 | windows-1256 0 ISO-8859-6 3
      th 3 | x-windows-874 0
      ja 1.5 | windows-31j 0.3 EUC-JP 1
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

  private static final Map<String, LanguageModel> MODELS = LanguageModel.load();
  static final LanguageModel ENGLISH = model("en");

  static final List<Language> ALL = readRows();

  /** The candidate charsets, each with the languages that are written in it. */
  static final Map<Charset, List<Language>> BY_CHARSET = byCharset();

  private static final double GAP_IN_CHINESE = 2;

  /** The share of English words in mail of another language. */
  private static final double ENGLISH_WORDS = 0.15;

  /** The share of texts that are English but for a name or a quotation. */
  private static final double ENGLISH_TEXTS = 0.05;

  private final int index;
  private final LanguageModel model;
  private final boolean latin;
  private final boolean chinese;
  private final List<String> countries;
  private final Map<Charset, Double> rarities;

  private Language(int index, String tag, Map<Charset, Double> rarities) {
    this.index = index;
    this.model = model(tag);
    this.countries = List.of(COUNTRIES.getOrDefault(tag, tag).split(" ", -1));
    this.latin = model.knows('e');
    this.chinese = tag.startsWith("zh");
    this.rarities = rarities;
  }

  int index() {
    return index;
  }

  /** Returns the charsets of this language, each with the cost of the pair's rarity. */
  Map<Charset, Double> rarities() {
    return rarities;
  }

  /** Returns the cost of a space between tokens, which is rare in Chinese, even in names. */
  double costOfGap() {
    return chinese ? GAP_IN_CHINESE : 0;
  }

  boolean isSpokenIn(Set<String> countryDomains) {
    return !countryDomains.isEmpty() && !Collections.disjoint(countries, countryDomains);
  }

  /** Returns the cost of a word, or infinity as soon as it is over {@code limit}. */
  double cost(ScoredWord word, double limit) {
    return latin
        ? model.cost(word.letters(), limit)
        : word.costOfAscii() + model.cost(word.symbols(), limit - word.costOfAscii());
  }

  /**
   * Returns how much likelier the ASCII words of a text are in this language than in English. They
   * tell Czech from Italian, but any of them, or all, may be English whoever wrote them.
   */
  double oddsOfContext(List<ScoredWord> words) {
    double odds = 1;
    for (ScoredWord word : words) {
      double own = latin ? Math.exp(word.costInEnglish() - model.cost(word.letters())) : 0;
      odds *= (1 - ENGLISH_WORDS) * own + ENGLISH_WORDS;
    }
    return (1 - ENGLISH_TEXTS) * odds + ENGLISH_TEXTS;
  }

  private static List<Language> readRows() {
    List<Language> languages = new ArrayList<>();
    for (String row : ROWS.strip().split("\n", -1)) {
      int bar = row.indexOf('|');
      String[] tags = row.substring(0, bar).strip().split(" ", -1);
      String[] charsets = row.substring(bar + 1).strip().split(" ", -1);
      for (int i = 0; i < tags.length; i += 2) {
        Map<Charset, Double> rarities = new LinkedHashMap<>();
        for (int j = 0; j < charsets.length; j += 2) {
          rarities.put(
              LabelTable.named(charsets[j]),
              Double.parseDouble(tags[i + 1]) + Double.parseDouble(charsets[j + 1]));
        }
        languages.add(new Language(languages.size(), tags[i], rarities));
      }
    }
    return List.copyOf(languages);
  }

  private static Map<Charset, List<Language>> byCharset() {
    Map<Charset, List<Language>> byCharset = new LinkedHashMap<>();
    for (Language language : ALL) {
      for (Charset charset : language.rarities.keySet()) {
        byCharset.putIfAbsent(charset, new ArrayList<>());
        byCharset.get(charset).add(language);
      }
    }
    return byCharset;
  }

  private static LanguageModel model(String tag) {
    return Objects.requireNonNull(MODELS.get(tag), tag);
  }
}
