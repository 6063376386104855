package dev.mailmend.codec.internal.word;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.charset.CharsetReader;
import dev.mailmend.codec.internal.charset.DamagedText;
import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.charset.LabelCache;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adjacent encoded words of one charset. Their bytes are joined before they are decoded. */
final class WordRun {
  private final String text;
  private final DecodedText source;
  private final List<EncodedWord> words = new ArrayList<>(4);
  private final @Nullable Charset charset;
  private final @Nullable EncodedWord next;
  private final WordPayload each;

  /** The decoded text of a run, and the bytes that it was decoded from. */
  @SuppressWarnings("ArrayRecordComponent")
  record DecodedRun(DecodedText decoded, byte[] bytes) {}

  /** Gathers the run that starts with a word of the text, which is part of the source. */
  WordRun(String text, EncodedWord first, DecodedText source) {
    this.text = text;
    this.source = source;
    charset = LabelCache.resolve(first.label());
    EncodedWord word = first;
    do {
      words.add(words.isEmpty() ? word : word.sharingLabelWith(last()));
      word = EncodedWord.next(text, word.end());
    } while (word != null && joins(word));
    next = word;
    each = WordPayload.ofEach(text, words, source);
  }

  @Nullable EncodedWord next() {
    return next;
  }

  int size() {
    return words.size();
  }

  int end() {
    return last().end();
  }

  /**
   * Tells whether the payload is no base64 after all, or in a charset that we lack, and so is left
   * as text: decoding it would destroy what it says.
   *
   * @param mending whether to doubt even well-formed words, since leaving them costs nothing
   */
  boolean isLookalike(boolean mending) {
    if ((each.hasStrayDigit() && words.size() == 1)
        || (charset == null && CharsetReader.isUndecodable(last().label(), each.bytes()))) {
      return true;
    }
    boolean spelt = false;
    for (int i = 0; i < words.size() && (mending || each.isMalformed()); i++) {
      spelt |= words.get(i).base64() && UnencodedText.isSpeltAsWords(text, words.get(i));
    }
    boolean tiny = each.isMalformed() && last().base64() && each.endOf(words.size() - 1) <= 2;
    if ((!spelt && !tiny && !each.isUrlSafe()) || last().label().equals(UnknownBytes.LABEL)) {
      return false;
    } else if (words.size() == 1) {
      return (spelt && each.isMalformed()) || !isText(each.bytes(), spelt);
    }
    return !isText(each.bytes(), spelt)
        && !isText(WordPayload.ofJoined(text, words, source).bytes(), spelt);
  }

  private boolean isText(byte[] bytes, boolean spelt) {
    return !UnencodedText.isNoise(StrictDecoding.decode(UTF_8, bytes), spelt)
        || (charset != null
            && !UnencodedText.isNoise(StrictDecoding.decode(charset, bytes), spelt));
  }

  /** Reports the faults in the form of the words. */
  void check(WordContext context, FindingLog findings) {
    for (int i = 0; i < words.size(); i++) {
      EncodedWord word = words.get(i);
      findings.moveTo(word.start());
      if (!setsOff(word.start() - 1, context) || !setsOff(word.end(), context)) {
        findings.add(Code.GLUED_WORD);
      }
      if (context != WordContext.PARAMETER
          && word.isAll(CharClasses.Q_TEXT)
          && !word.isAll(context.qClass)) {
        findings.add(Code.UNSAFE_WORD);
      }
      if (i > 0
          && word.base64()
          && words.get(i - 1).base64()
          && text.charAt(words.get(i - 1).payloadEnd() - 1) == '=') {
        findings.add(Code.PADDED_WORD);
      }
      if (word.end() - word.start() > EncodedWord.MAX_LENGTH) {
        findings.add(Code.WORD_TOO_LONG);
      }
      if (!word.label().equalsIgnoreCase(words.get(0).label())) {
        findings.add(Code.LOOSE_LABEL, word.label(), null);
      }
    }
    findings.moveTo(words.get(0).start());
  }

  /**
   * Decodes the words together.
   *
   * @param diagnose whether to look for characters that are split between them
   * @param afterLetter whether they directly follow a word that ends outside ASCII
   * @param afterWords whether any word with such a letter comes before them
   */
  DecodedRun decode(
      CharsetReader charsets,
      FindingLog findings,
      boolean diagnose,
      boolean afterLetter,
      boolean afterWords) {
    byte[] bytes = each.isMalformed() ? salvage(findings) : each.bytes();
    String label = words.get(0).label();
    if (label.equals(UnknownBytes.LABEL)
        && ((afterLetter && DamagedText.isCutCharacter(bytes))
            || (afterWords && DamagedText.endsInCutCharacter(bytes)))) {
      return new DecodedRun(charsets.unknown(bytes), bytes);
    }
    DecodedText decoded = charsets.labelled(label, charset, bytes);
    boolean comparable = words.size() > 1 && !each.isMalformed();
    if (comparable && charset != null && charset.equals(decoded.charset())) {
      decoded = compareWithSingleWords(decoded, charset, bytes, diagnose, findings);
    }
    return new DecodedRun(decoded, bytes);
  }

  /** Chooses between decoding each malformed payload and decoding them as one. */
  private byte[] salvage(FindingLog findings) {
    byte[] bytes = each.bytes();
    byte[] joined = WordPayload.ofJoined(text, words, source).bytes();
    boolean cut = each.isCut() && words.size() > 1;
    Charset test = charset == null ? UTF_8 : charset;
    boolean eachReads = CharsetReader.decodeUnlessRefuted(test, bytes) != null;
    boolean joinedReads = CharsetReader.decodeUnlessRefuted(test, joined) != null;
    boolean join = eachReads == joinedReads ? cut : joinedReads;
    findings.add(join && words.size() > 1 ? Code.SPLIT_CHARACTER : Code.MALFORMED_WORD);
    return join ? joined : bytes;
  }

  private DecodedText compareWithSingleWords(
      DecodedText joined, Charset labelled, byte[] bytes, boolean diagnose, FindingLog findings) {
    // The end of a word ends a UTF-7 shift, which would run on if the bytes were joined.
    boolean utf7 = labelled.name().equals("UTF-7");
    if (!utf7 && !diagnose) {
      return joined;
    }
    StringBuilder single = new StringBuilder();
    for (int i = 0; i < words.size(); i++) {
      String part =
          StrictDecoding.decode(labelled, bytes, i == 0 ? 0 : each.endOf(i - 1), each.endOf(i));
      if (part == null) {
        findings.add(Code.SPLIT_CHARACTER);
        return joined;
      }
      single.append(part);
    }
    if (!utf7 && !joined.text().contentEquals(single)) {
      findings.add(Code.SPLIT_CHARACTER);
    }
    return utf7 ? new DecodedText(single.toString(), labelled) : joined;
  }

  private boolean joins(EncodedWord word) {
    return CharClasses.skipSpace(text, end()) >= word.start()
        && (word.label().equalsIgnoreCase(last().label())
            || (charset != null && charset.equals(LabelCache.resolve(word.label()))));
  }

  private boolean setsOff(int at, WordContext context) {
    char c = at < 0 || at >= text.length() ? ' ' : text.charAt(at);
    return CharClasses.isSpace(c) || (context == WordContext.COMMENT && (c == '(' || c == ')'));
  }

  private EncodedWord last() {
    return words.get(words.size() - 1);
  }
}
