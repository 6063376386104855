package dev.mailmend.codec.internal.charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.EightBitText;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import dev.mailmend.codec.internal.charset.guess.CharsetGuesser;
import dev.mailmend.codec.internal.parameter.ParameterList;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.WordPayload;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a header says about the charset of its unlabelled bytes: its charset parameters, the labels
 * of its words, and all those bytes together. Nothing is read until a guess is needed.
 */
public final class CharsetEvidence {
  private static final String CONTENT_TYPE = "content-type";

  private final byte[] block;
  private final int from;
  private final int to;
  private final @Nullable CharsetEvidence outer;
  private @Nullable List<Charset> hints;
  private @Nullable Charset sharedGuess;

  /**
   * Refers to a header without copying it, so its bytes must not change while this is in use.
   *
   * @param outer the evidence of the enclosing entity, whose charsets count as further hints
   */
  public CharsetEvidence(byte[] block, int from, int to, @Nullable CharsetEvidence outer) {
    this.block = block;
    this.from = from;
    this.to = to;
    this.outer = outer;
  }

  /** Returns the evidence of some bytes that stand alone. */
  public static CharsetEvidence of(byte[] bytes) {
    return new CharsetEvidence(bytes, 0, bytes.length, null);
  }

  public static CharsetEvidence none() {
    return of(new byte[0]);
  }

  public boolean isNone() {
    return from == to && outer == null;
  }

  List<Charset> hints() {
    if (hints == null) {
      List<Charset> found = new ArrayList<>();
      List<byte[]> samples = new ArrayList<>();
      for (String field : FieldLines.fields(new String(block, from, to - from, ISO_8859_1))) {
        gather(field, found, samples);
      }
      if (outer != null) {
        for (Charset hint : outer.hints()) {
          addHint(found, hint);
        }
        addHint(found, outer.sharedGuess);
      }
      CharsetGuess shared = samples.size() < 2 ? null : CharsetGuesser.guess(samples, found);
      sharedGuess = shared == null ? null : shared.charset();
      hints = found;
    }
    return hints;
  }

  /** Returns the guess for all unlabelled bytes together, if several fields have some. */
  @Nullable Charset sharedGuess() {
    hints();
    return sharedGuess;
  }

  private static void gather(String field, List<Charset> hints, List<byte[]> samples) {
    int colon = field.indexOf(':');
    boolean contentType =
        colon == CONTENT_TYPE.length() && field.regionMatches(true, 0, CONTENT_TYPE, 0, colon);
    if (!contentType && EncodedWord.indexOfOpener(field, 0) < 0 && CharClasses.isAscii(field)) {
      return;
    }
    boolean named = colon > 0 && CharClasses.skip(field, 0, CharClasses.TOKEN) == colon;
    String value = CharClasses.trim(FieldLines.unfold(named ? field.substring(colon + 1) : field));
    byte[] bytes = value.getBytes(ISO_8859_1);
    addSample(samples, bytes);
    DecodedText source = new DecodedText(value, ISO_8859_1);
    if (contentType) {
      for (ParameterList.Parameter parameter : new ParameterList(value).parameters()) {
        if (parameter.name().equalsIgnoreCase("charset")) {
          addHint(hints, CharsetLabels.resolve(parameter.value()).orElse(null));
        }
      }
    }
    ByteArrayOutputStream unlabelled = new ByteArrayOutputStream();
    for (EncodedWord word = EncodedWord.next(value, 0);
        word != null;
        word = EncodedWord.next(value, word.end())) {
      Charset charset = LabelCache.resolve(word.label());
      addHint(hints, charset);
      if (charset == null) {
        unlabelled.writeBytes(WordPayload.ofEach(value, List.of(word), source).bytes());
      }
    }
    addSample(samples, unlabelled.toByteArray());
  }

  private static void addSample(List<byte[]> samples, byte[] bytes) {
    if (EightBitText.isEightBit(bytes)
        && !Utf8Sequences.isMultiByte(bytes)
        && DamagedText.inUtf8(bytes) == null) {
      samples.add(bytes);
    }
  }

  static void addHint(List<Charset> hints, @Nullable Charset hint) {
    if (hint != null && !hints.contains(hint)) {
      hints.add(hint);
    }
  }
}
