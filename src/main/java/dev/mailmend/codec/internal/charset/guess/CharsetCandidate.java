package dev.mailmend.codec.internal.charset.guess;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.internal.charset.LabelTable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A charset that bytes may be in, with its languages and the cost of each pair's rarity. */
final class CharsetCandidate {
  /** The cost of a language in a charset that is not its own but is named, or is UTF-8. */
  private static final double UNUSUAL_PAIR = 6;

  static final List<CharsetCandidate> USUAL = usual();

  final Charset charset;
  final Language[] languages;
  final double[] rarities;

  /** The character of each byte, if the charset has one byte for each. */
  private final char @Nullable [] table;

  private CharsetCandidate(Charset charset, List<Language> languages, char @Nullable [] table) {
    this.charset = charset;
    this.languages = languages.toArray(new Language[0]);
    this.table = table;
    rarities = new double[languages.size()];
    for (int i = 0; i < rarities.length; i++) {
      rarities[i] = languages.get(i).rarities().getOrDefault(charset.name(), UNUSUAL_PAIR);
    }
  }

  /** Returns the candidate for a charset that the mail names, and that may hold any language. */
  static CharsetCandidate named(Charset charset) {
    for (CharsetCandidate usual : USUAL) {
      if (usual.charset.equals(charset)) {
        return new CharsetCandidate(charset, Language.ALL, usual.table);
      }
    }
    return new CharsetCandidate(charset, Language.ALL, null);
  }

  char[] decode(byte[] bytes) {
    if (table == null) {
      return new String(bytes, charset).toCharArray();
    }
    char[] text = new char[bytes.length];
    for (int i = 0; i < text.length; i++) {
      text[i] = table[bytes[i] & 0xFF];
    }
    return text;
  }

  private static List<CharsetCandidate> usual() {
    byte[] everyByte = new byte[256];
    for (int b = 0; b < everyByte.length; b++) {
      everyByte[b] = (byte) b;
    }
    List<CharsetCandidate> usual = new ArrayList<>();
    for (String name : Language.charsetNames()) {
      Charset charset = LabelTable.named(name);
      char[] table = new String(everyByte, charset).toCharArray();
      List<Language> languages = Language.writtenIn(name);
      usual.add(
          new CharsetCandidate(charset, languages, languages.get(0).isEastAsian() ? null : table));
    }
    usual.add(new CharsetCandidate(UTF_8, Language.ALL, null));
    return List.copyOf(usual);
  }
}
