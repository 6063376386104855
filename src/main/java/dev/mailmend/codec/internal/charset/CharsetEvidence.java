package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.EightBitText;
import dev.mailmend.codec.internal.charset.guess.GuessEvidence;
import dev.mailmend.codec.internal.charset.guess.SampleTokens;
import dev.mailmend.codec.internal.parameter.ParameterList;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.WordPayload;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a header says about the charset of its unlabelled bytes: its charset parameters, the labels
 * of its words, its sender's country, and its texts. Nothing is read until a guess is needed.
 */
public final class CharsetEvidence implements GuessEvidence {
  /** The rest of the message, which is asked for at most once and only when it is needed. */
  public interface Surroundings {
    /** Returns the evidence of another header that bears on this one. */
    @Nullable CharsetEvidence related();

    /** Returns the start of the text after this header, or nothing. */
    byte[] body();
  }

  private static final int MOST_TEXTS = 8;

  /** Bounds the work for a header with thousands of doubtful words. */
  private static final int MOST_USES_OF_TEXTS = 64;

  private final byte[] block;
  private final int from;
  private final int to;
  private final @Nullable Surroundings surroundings;
  private @Nullable CharsetEvidence related;

  private final List<Charset> named = new ArrayList<>();
  private final List<String> countries = new ArrayList<>();
  private final List<byte[]> utf8Texts = new ArrayList<>();
  private final List<byte[]> legacyTexts = new ArrayList<>();
  private final List<String> valuesWithText = new ArrayList<>();
  private boolean hasReadFields;
  private boolean hasReadTexts;
  private int usesOfTexts;

  /** Refers to a header without copying it, so its bytes must not change while this is in use. */
  public CharsetEvidence(byte[] block, int from, int to, @Nullable Surroundings surroundings) {
    this.block = block;
    this.from = from;
    this.to = to;
    this.surroundings = surroundings;
  }

  /** Returns the evidence of some bytes that stand alone. */
  public static CharsetEvidence of(byte[] bytes) {
    return new CharsetEvidence(bytes, 0, bytes.length, null);
  }

  public static CharsetEvidence none() {
    return of(new byte[0]);
  }

  public boolean isNone() {
    return from == to && surroundings == null;
  }

  @Override
  public List<Charset> namedCharsets() {
    readFields();
    return named;
  }

  @Override
  public List<String> countries() {
    readFields();
    return countries;
  }

  @Override
  public List<byte[]> texts(boolean utf8) {
    readTexts();
    return ++usesOfTexts > MOST_USES_OF_TEXTS ? List.of() : utf8 ? utf8Texts : legacyTexts;
  }

  private void readFields() {
    if (hasReadFields) {
      return;
    }
    hasReadFields = true;
    for (String field : FieldLines.fields(new String(block, from, to - from, ISO_8859_1))) {
      readField(field);
    }
    related = surroundings == null ? null : surroundings.related();
    if (related != null) {
      for (Charset charset : related.namedCharsets()) {
        addNamed(charset);
      }
      countries.addAll(related.countries());
    }
  }

  private void readField(String field) {
    if (hasName(field, "from:") && countries.isEmpty()) {
      countries.addAll(SampleTokens.countriesIn(field.getBytes(ISO_8859_1)));
    }
    if (hasName(field, "content-type:")) {
      for (ParameterList.Parameter parameter : new ParameterList(valueOf(field)).parameters()) {
        if (parameter.name().equalsIgnoreCase("charset")) {
          addNamed(LabelCache.resolve(parameter.value()));
        }
      }
    }
    if (EncodedWord.indexOfOpener(field, 0) >= 0 || !CharClasses.isAscii(field)) {
      String value = valueOf(field);
      valuesWithText.add(value);
      for (EncodedWord word : wordsOf(value)) {
        addNamed(LabelCache.resolve(word.label()));
      }
    }
  }

  private void readTexts() {
    if (hasReadTexts) {
      return;
    }
    hasReadTexts = true;
    readFields();
    for (String value : valuesWithText) {
      addText(value.getBytes(ISO_8859_1));
      // The words count whatever their labels say, since those may be as wrong as any.
      List<EncodedWord> words = wordsOf(value);
      if (!words.isEmpty()) {
        addText(WordPayload.ofEach(value, words, new DecodedText(value, ISO_8859_1)).bytes());
      }
    }
    if (surroundings != null) {
      addText(surroundings.body());
    }
    if (related != null) {
      related.readTexts();
      utf8Texts.addAll(related.utf8Texts);
      legacyTexts.addAll(related.legacyTexts);
    }
  }

  private void addText(byte[] bytes) {
    if (EightBitText.isEightBit(bytes)) {
      boolean utf8 = Utf8Sequences.isMultiByte(bytes) || DamagedText.inUtf8(bytes) != null;
      List<byte[]> texts = utf8 ? utf8Texts : legacyTexts;
      if (texts.size() < MOST_TEXTS) {
        texts.add(bytes);
      }
    }
  }

  private void addNamed(@Nullable Charset charset) {
    if (charset != null && !named.contains(charset)) {
      named.add(charset);
    }
  }

  private static boolean hasName(String field, String nameAndColon) {
    return field.regionMatches(true, 0, nameAndColon, 0, nameAndColon.length());
  }

  private static String valueOf(String field) {
    int colon = field.indexOf(':');
    boolean hasName = colon > 0 && CharClasses.skip(field, 0, CharClasses.TOKEN) == colon;
    return CharClasses.trim(FieldLines.unfold(hasName ? field.substring(colon + 1) : field));
  }

  private static List<EncodedWord> wordsOf(String value) {
    List<EncodedWord> words = new ArrayList<>();
    for (EncodedWord word = EncodedWord.next(value, 0);
        word != null;
        word = EncodedWord.next(value, word.end())) {
      words.add(word);
    }
    return words;
  }
}
