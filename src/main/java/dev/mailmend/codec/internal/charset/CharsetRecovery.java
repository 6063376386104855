package dev.mailmend.codec.internal.charset;

import static dev.mailmend.codec.internal.charset.CharsetReader.hasShift;
import static dev.mailmend.codec.internal.charset.StrictDecoding.decode;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.EightBitText;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import dev.mailmend.codec.internal.charset.guess.CharsetGuesser;
import dev.mailmend.codec.internal.charset.guess.LabelCheck;
import dev.mailmend.codec.internal.charset.guess.Utf8Plausibility;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads bytes that have no label, or a refuted one: as UTF-8, in an assumed charset, or by a guess,
 * in that order.
 */
public record CharsetRecovery(
    DecodeSettings settings, CharsetEvidence evidence, FindingLog findings, Origin origin) {
  static final String CESU_8 = "CESU-8";
  private static final String SYNTAX = "\t\r\n \"(),:;<=>?@a";

  /** How sure a guess must be to make a letter of what may be half a UTF-8 character. */
  private static final double SURE_OF_RAW_LETTER = 0.6;

  private static final double SURE_AGAINST_LABEL = 0.9;
  private static final double SURE_AGAINST_SHAPE = 0.9999;

  /** Where bytes stand. */
  enum Origin {
    RAW,
    WORD,
    /** In a word that says it is UTF-8, or that holds what an earlier run could not read. */
    WORD_OF_UTF_8
  }

  /** Returns the likeliest charset of bytes that stand alone, if it decodes all of them. */
  public static @Nullable Charset likeliest(byte[] bytes, List<Charset> hints) {
    DecodedText plain = hasShift(bytes) ? iso2022(bytes) : null;
    plain = plain == null ? DecodedText.read(UTF_8, bytes) : plain;
    if (plain != null) {
      boolean sure = !plain.isUtf8() || Utf8Plausibility.isPlain(plain.text());
      CharsetGuess other =
          sure ? null : LabelCheck.refute(UTF_8, bytes, CharsetEvidence.none(), true);
      return other == null ? plain.charset() : other.charset();
    }
    List<Charset> supersets = new ArrayList<>();
    for (Charset hint : hints) {
      supersets.add(CharsetLabels.resolve(hint.name()).orElse(hint));
    }
    CharsetGuess guess = new CharsetGuesser(bytes, CharsetEvidence.none()).guess(supersets);
    return guess == null || DecodedText.read(guess.charset(), bytes) == null
        ? null
        : guess.charset();
  }

  DecodedText read(byte[] bytes, @Nullable Charset refuted) {
    boolean shifts = hasShift(bytes);
    DecodedText decoded = shifts ? iso2022(bytes) : DecodedText.read(UTF_8, bytes);
    if (decoded != null) {
      return shifts ? decoded : unlessChance(decoded, bytes);
    }
    if (isCutShift(bytes)) {
      decoded = refuted == null ? null : DamagedText.atEnd(bytes, refuted);
    } else {
      decoded = notUtf8(bytes, refuted);
    }
    if (decoded == null && refuted != null) {
      decoded = DamagedText.anywhere(bytes, refuted);
    }
    if (decoded == null || UnknownBytes.occurIn(decoded.text())) {
      findings.add(Code.CHARSET_UNKNOWN);
    }
    return decoded == null ? new DecodedText(UnknownBytes.escapeAll(bytes), null) : decoded;
  }

  /** Reads bytes that are not well-formed UTF-8, though some or most of them may be. */
  private @Nullable DecodedText notUtf8(byte[] original, @Nullable Charset refuted) {
    byte[] bytes = Utf8Sequences.joinSurrogates(original);
    if (bytes.length < original.length && Utf8Sequences.isMultiByte(bytes)) {
      return new DecodedText(new String(bytes, UTF_8), LabelTable.named(CESU_8));
    }
    boolean saysUtf8 = origin == Origin.WORD_OF_UTF_8;
    PartlyUtf8 words = new PartlyUtf8(bytes, saysUtf8);
    if (words.isDamaged()) {
      return DamagedText.asUtf8(bytes);
    }
    DecodedText decoded = words.mayBeMixed() ? mixed(words) : null;
    DecodedText mostly = decoded == null ? DamagedText.inUtf8(bytes) : null;
    if (decoded == null && mostly == null && UTF_8.equals(refuted)) {
      mostly = DamagedText.atEnd(bytes, UTF_8);
    }
    if (mostly != null) {
      decoded = unlessChance(mostly, original);
    }
    if (decoded == null && refuted != null) {
      decoded = DamagedText.atEnd(original, refuted);
    }
    decoded = decoded == null ? assumed(original, null) : decoded;
    if (decoded != null) {
      return decoded;
    }
    CharsetGuess guess = guess(original, refuted);
    double needed = saysUtf8 ? SURE_AGAINST_LABEL : SURE_OF_RAW_LETTER;
    boolean sure =
        guess != null
            && !guess.charset().equals(UTF_8)
            && guess.confidence() >= (words.hasLikelyCut() ? SURE_AGAINST_SHAPE : needed);
    return words.mayBeCut() && !sure && settings.has(DecodeOption.GUESS)
        ? DamagedText.asUtf8(bytes)
        : guessed(guess, original);
  }

  /** Reads the UTF-8 words as that, and the others in one charset that is assumed or guessed. */
  private @Nullable DecodedText mixed(PartlyUtf8 words) {
    byte[] rest = words.only(false);
    DecodedText assumed = assumed(rest, null);
    CharsetGuess guess = assumed == null ? guess(rest, null) : null;
    Charset charset = assumed != null ? assumed.charset() : guess != null ? guess.charset() : null;
    if (charset == null || !suits(charset)) {
      return null;
    }
    // The words that look like UTF-8 may do so by chance, and be in the other charset as well.
    boolean plain = words.hasPlainWord();
    CharsetGuess ofUtf8 =
        new CharsetGuesser(words.only(true), CharsetEvidence.none())
            .guess(plain ? List.of() : List.of(charset));
    Charset likeliest = ofUtf8 == null ? null : ofUtf8.charset();
    String text =
        (plain ? charset.equals(likeliest) : !UTF_8.equals(likeliest)) ? null : words.read(charset);
    if (text != null && guess != null) {
      findings.add(guess);
    }
    return text == null ? null : new DecodedText(text, charset);
  }

  /** Keeps a reading as UTF-8, unless the bytes are well-formed only by chance. */
  private DecodedText unlessChance(DecodedText utf8, byte[] bytes) {
    if (Utf8Plausibility.isPlain(utf8.text())) {
      return utf8;
    }
    // A Western word that ends in a letter and a sign is too short to refute anything plainly.
    Charset western = LabelTable.named("windows-1252");
    if (settings.has(DecodeOption.GUESS)
        && Mojibake.isPlausibleAsItIs(new String(bytes, western))) {
      CharsetGuess guess = new CharsetGuesser(bytes, CharsetEvidence.none()).guess(List.of());
      DecodedText word =
          guess != null && guess.charset().equals(western) ? guessed(guess, bytes) : null;
      return word == null ? utf8 : word;
    }
    return unlessImplausible(utf8, UTF_8, bytes);
  }

  /** Keeps a reading, unless it is plainly no language and another plainly is. */
  DecodedText unlessImplausible(DecodedText decoded, Charset charset, byte[] bytes) {
    boolean staysIfSound = charset.equals(UTF_8) || settings.has(DecodeOption.EXACT_LABELS);
    CharsetGuess guess =
        settings.has(DecodeOption.GUESS)
            ? LabelCheck.refute(charset, bytes, evidence, staysIfSound)
            : null;
    DecodedText other = guess == null ? null : assumed(bytes, decoded.text());
    other = other == null ? guessed(guess, bytes) : other;
    return other == null ? decoded : other;
  }

  /** Reads bytes in the first assumed charset that fits and does not give the refuted text. */
  private @Nullable DecodedText assumed(byte[] bytes, @Nullable String refuted) {
    for (Charset charset : settings.assumed()) {
      DecodedText decoded = suits(charset) ? DecodedText.read(charset, bytes) : null;
      if (decoded != null && !decoded.text().equals(refuted)) {
        return decoded;
      }
    }
    return null;
  }

  private @Nullable CharsetGuess guess(byte[] bytes, @Nullable Charset refuted) {
    return settings.has(DecodeOption.GUESS)
        ? new CharsetGuesser(bytes, evidence).guess(refuted == null ? List.of() : List.of(refuted))
        : null;
  }

  /** Reads bytes as guessed, and logs the guess if they fit it, but perhaps for a cut character. */
  private @Nullable DecodedText guessed(@Nullable CharsetGuess guess, byte[] bytes) {
    if (guess == null || !suits(guess.charset())) {
      return null;
    }
    DecodedText decoded = DecodedText.read(guess.charset(), bytes);
    decoded = decoded == null ? DamagedText.atEnd(bytes, guess.charset()) : decoded;
    if (decoded != null) {
      findings.add(guess);
    }
    return decoded;
  }

  /** Rules out UTF-16 and EBCDIC for raw bytes: they would read folds and brackets as letters. */
  private boolean suits(Charset charset) {
    return origin != Origin.RAW || SYNTAX.equals(decode(charset, SYNTAX.getBytes(ISO_8859_1)));
  }

  /** ISO-2022 names its own character sets, so reading it is no guess. */
  static @Nullable DecodedText iso2022(byte[] bytes) {
    if (!hasShift(bytes)) {
      return null;
    }
    if (Utf8Sequences.isMultiByte(bytes)) {
      return DecodedText.read(UTF_8, bytes);
    }
    return DecodedText.read(Iso2022Charset.namedBy(bytes), bytes);
  }

  /**
   * Recognises 7-bit ISO-2022 that its own decoder refused. It must not be tried in other charsets,
   * since any ASCII-based one would accept it and give garbage.
   */
  private static boolean isCutShift(byte[] bytes) {
    return hasShift(bytes) && !EightBitText.isEightBit(bytes);
  }
}
