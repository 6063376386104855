package dev.mailmend.codec.internal.charset;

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
 * Turns bytes into text. A label is used unless the bytes refute it; without one, UTF-8, the
 * assumed charsets and a guess are tried in that order.
 */
public record CharsetReader(
    DecodeSettings settings, CharsetEvidence evidence, FindingLog findings) {
  static final byte ESC = 0x1B;
  private static final String CESU_8 = "CESU-8";
  private static final String SYNTAX = "\t\r\n \"(),:;<=>?@a";

  /** Where bytes stand. */
  private enum Origin {
    RAW,
    WORD,
    /** In a word that says it is UTF-8, or that holds what an earlier run could not read. */
    WORD_OF_UTF_8
  }

  /** Reads a field's own bytes. This comes before parsing: a trail byte may look like syntax. */
  public DecodedText raw(byte[] bytes) {
    return unlabelled(bytes, null, Origin.RAW);
  }

  /** Reads the bytes of words or of an RFC 2231 value; {@code charset} is what the label names. */
  public DecodedText labelled(String label, @Nullable Charset charset, byte[] bytes) {
    DecodedText corrected = corrected(label, charset, bytes);
    if (corrected != null) {
      findings.add(Code.WRONG_LABEL, label, corrected.charset());
      return corrected;
    } else if (charset == null && isUndecodable(label, bytes)) {
      return unknown(bytes);
    }
    String text = charset == null ? null : decodeUnlessRefuted(charset, bytes);
    DecodedText decoded;
    if (charset == null || text == null) {
      boolean saysUtf8 = UTF_8.equals(charset) || label.equalsIgnoreCase(UnknownBytes.LABEL);
      decoded = unlabelled(bytes, charset, saysUtf8 ? Origin.WORD_OF_UTF_8 : Origin.WORD);
    } else {
      decoded = new DecodedText(text, charset);
      // A label that a correction has not overruled agrees with it.
      boolean trusted = charset.equals(UTF_8) || settings.has(DecodeOption.CORRECT);
      decoded = trusted ? decoded : unlessImplausible(decoded, charset, bytes, Origin.WORD);
    }
    if (charset != null && decoded.text().equals(text == null ? decode(charset, bytes) : text)) {
      if (settings.has(DecodeOption.DIAGNOSE)) {
        checkLabel(label, charset, bytes, decoded.text());
      }
      return decoded;
    }
    if (charset != null) {
      findings.add(Code.WRONG_LABEL, label, decoded.charset());
    } else if (!label.equalsIgnoreCase(UnknownBytes.LABEL)
        || !UnknownBytes.occurIn(decoded.text())) {
      findings.add(Code.UNKNOWN_LABEL, label, decoded.charset());
    }
    return decoded;
  }

  /**
   * Returns the charset of a text part, or null if none is known. That is the label's unless the
   * sample refutes it. A guess is logged, with its confidence.
   *
   * @param sample bytes of the body without their transfer encoding, cut at the ends of lines
   */
  public @Nullable Charset ofBody(@Nullable Charset label, byte[] sample) {
    DecodedText decoded = label == null ? raw(sample) : labelled(label.name(), label, sample);
    // A body has one label, so where it mixes charsets, that must be the one of most of its text.
    DecodedText mostly = DamagedText.inUtf8(sample);
    boolean utf8 =
        mostly != null
            && Utf8Plausibility.isPlain(mostly.text())
            && (label == null || !label.equals(decoded.charset()));
    return utf8 || LabelTable.named(CESU_8).equals(decoded.charset()) ? UTF_8 : decoded.charset();
  }

  /** Returns the likeliest charset of bytes that stand alone, if it decodes all of them. */
  public static @Nullable Charset likeliest(byte[] bytes, List<Charset> hints) {
    DecodedText plain = hasShift(bytes) ? iso2022(bytes) : null;
    plain = plain == null ? read(UTF_8, bytes) : plain;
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
    return guess == null || read(guess.charset(), bytes) == null ? null : guess.charset();
  }

  /** Tells whether bytes need a real charset that we lack. A guess could only spoil them. */
  public static boolean isUndecodable(String label, byte[] bytes) {
    return LabelTable.namesMissingCharset(label) && EightBitText.isEightBit(bytes);
  }

  /** Keeps bytes that are known to be no text in any charset. */
  public DecodedText unknown(byte[] bytes) {
    findings.add(Code.CHARSET_UNKNOWN);
    return new DecodedText(UnknownBytes.escapeAll(bytes), null);
  }

  /** Returns the text of bytes in the charset of their label, or null if they refute it. */
  public static @Nullable String decodeUnlessRefuted(Charset charset, byte[] bytes) {
    if (charset.equals(UTF_8)) {
      return decode(charset, bytes);
    }
    String name = charset.name();
    boolean isDefaultLabel =
        name.equals("windows-1252") || name.equals("US-ASCII") || name.equals("ISO-8859-15");
    if (isDefaultLabel && (Utf8Sequences.isMultiByte(bytes) || iso2022(bytes) != null)) {
      return null;
    }
    String text = decode(charset, bytes);
    // Each of the joined words may have begun with a byte-order mark.
    return text != null && text.indexOf('\uFEFF') >= 0 && name.contains("UTF-")
        ? text.replace("\uFEFF", "")
        : text;
  }

  /**
   * Returns the reading in the charset that the user has named, where that overrules the label.
   * Unicode is not overruled, nor is ASCII with its shifts; bytes without a label, or that refute
   * one of those, meet that charset as the first assumed one.
   */
  private @Nullable DecodedText corrected(String label, @Nullable Charset charset, byte[] bytes) {
    if (!settings.has(DecodeOption.CORRECT)
        || !EightBitText.isEightBit(bytes)
        || label.equalsIgnoreCase(UnknownBytes.LABEL)
        || (charset != null && charset.name().contains("UTF-"))) {
      return null;
    }
    Charset named = settings.assumed().get(0);
    DecodedText decoded =
        !named.equals(UTF_8) && Utf8Sequences.isMultiByte(bytes) ? null : read(named, bytes);
    boolean agrees =
        decoded != null && charset != null && decoded.text().equals(decode(charset, bytes));
    return agrees ? null : decoded;
  }

  private void checkLabel(String label, Charset charset, byte[] bytes, String text) {
    boolean utf8 = charset.equals(UTF_8);
    if (utf8
        ? !label.equalsIgnoreCase("utf-8")
        : settings.has(DecodeOption.EXACT_LABELS) && !readsExactly(label, bytes, text)) {
      findings.add(Code.LOOSE_LABEL, label, charset);
    } else if (!utf8) {
      findings.add(Code.LEGACY_CHARSET, label, charset);
    }
  }

  private static boolean readsExactly(String label, byte[] bytes, String text) {
    try {
      return text.equals(new String(bytes, Charset.forName(label)));
    } catch (IllegalArgumentException unregistered) {
      return false;
    }
  }

  private DecodedText unlabelled(byte[] bytes, @Nullable Charset refuted, Origin origin) {
    boolean shifts = hasShift(bytes);
    DecodedText decoded = shifts ? iso2022(bytes) : read(UTF_8, bytes);
    if (decoded != null) {
      return shifts ? decoded : unlessChance(decoded, bytes, origin);
    }
    if (isCutShift(bytes)) {
      decoded = refuted == null ? null : DamagedText.atEnd(bytes, refuted);
      decoded = decoded == null && refuted != null ? DamagedText.anywhere(bytes, refuted) : decoded;
    } else {
      decoded = notUtf8(bytes, refuted, origin);
    }
    if (decoded != null && UnknownBytes.occurIn(decoded.text())) {
      findings.add(Code.CHARSET_UNKNOWN);
    }
    return decoded == null ? unknown(bytes) : decoded;
  }

  /** Reads bytes that are not well-formed UTF-8, though some or most of them may be. */
  private @Nullable DecodedText notUtf8(byte[] original, @Nullable Charset refuted, Origin origin) {
    byte[] bytes = Utf8Sequences.joinSurrogates(original);
    if (bytes.length < original.length && Utf8Sequences.isMultiByte(bytes)) {
      return new DecodedText(new String(bytes, UTF_8), LabelTable.named(CESU_8));
    }
    PartlyUtf8 words = new PartlyUtf8(bytes);
    DecodedText decoded = words.isMixed() ? mixed(words, origin) : null;
    if (words.isDamaged()) {
      decoded = DamagedText.asUtf8(bytes);
    }
    DecodedText mostly = decoded == null ? DamagedText.inUtf8(bytes) : null;
    if (mostly != null) {
      decoded = unlessChance(mostly, original, origin);
    }
    if (decoded == null && refuted != null) {
      decoded = DamagedText.atEnd(original, refuted);
    }
    if (decoded == null) {
      decoded = assumed(original, origin, null);
    }
    if (decoded == null && origin == Origin.WORD_OF_UTF_8 && words.mayBeCut()) {
      decoded = DamagedText.asUtf8(bytes);
    }
    if (decoded == null) {
      decoded = guessed(guess(original, refuted), original, origin);
    }
    return decoded == null && refuted != null ? DamagedText.anywhere(original, refuted) : decoded;
  }

  /** Reads the UTF-8 words as that, and the others in one charset that is assumed or guessed. */
  private @Nullable DecodedText mixed(PartlyUtf8 words, Origin origin) {
    byte[] rest = words.only(false);
    DecodedText assumed = assumed(rest, origin, null);
    CharsetGuess guess = assumed == null ? guess(rest, null) : null;
    Charset charset = assumed != null ? assumed.charset() : guess != null ? guess.charset() : null;
    if (charset == null || !suits(charset, origin)) {
      return null;
    }
    // The words that look like UTF-8 may do so by chance, and be in the other charset as well.
    CharsetGuess ofUtf8 =
        new CharsetGuesser(words.only(true), CharsetEvidence.none()).guess(List.of());
    String text = ofUtf8 != null && ofUtf8.charset().equals(charset) ? null : words.read(charset);
    if (text != null && guess != null) {
      findings.add(guess);
    }
    return text == null ? null : new DecodedText(text, charset);
  }

  /** Keeps a reading as UTF-8, unless the bytes are well-formed only by chance. */
  private DecodedText unlessChance(DecodedText utf8, byte[] bytes, Origin origin) {
    return Utf8Plausibility.isPlain(utf8.text())
        ? utf8
        : unlessImplausible(utf8, UTF_8, bytes, origin);
  }

  /** Keeps a reading, unless it is plainly no language and another plainly is. */
  private DecodedText unlessImplausible(
      DecodedText decoded, Charset charset, byte[] bytes, Origin origin) {
    boolean staysIfSound = charset.equals(UTF_8) || settings.has(DecodeOption.EXACT_LABELS);
    CharsetGuess guess =
        settings.has(DecodeOption.GUESS)
            ? LabelCheck.refute(charset, bytes, evidence, staysIfSound)
            : null;
    DecodedText other = guess == null ? null : assumed(bytes, origin, decoded.text());
    other = other == null ? guessed(guess, bytes, origin) : other;
    return other == null ? decoded : other;
  }

  /** Reads bytes in the first assumed charset that fits and does not give the refuted text. */
  private @Nullable DecodedText assumed(byte[] bytes, Origin origin, @Nullable String refuted) {
    for (Charset charset : settings.assumed()) {
      DecodedText decoded = suits(charset, origin) ? read(charset, bytes) : null;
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
  private @Nullable DecodedText guessed(@Nullable CharsetGuess guess, byte[] bytes, Origin origin) {
    if (guess == null || !suits(guess.charset(), origin)) {
      return null;
    }
    DecodedText decoded = read(guess.charset(), bytes);
    decoded = decoded == null ? DamagedText.atEnd(bytes, guess.charset()) : decoded;
    if (decoded != null) {
      findings.add(guess);
    }
    return decoded;
  }

  /** Rules out UTF-16 and EBCDIC for raw bytes: they would read folds and brackets as letters. */
  private static boolean suits(Charset charset, Origin origin) {
    return origin != Origin.RAW || SYNTAX.equals(decode(charset, SYNTAX.getBytes(ISO_8859_1)));
  }

  /** ISO-2022 names its own character sets, so reading it is no guess. */
  private static @Nullable DecodedText iso2022(byte[] bytes) {
    if (!hasShift(bytes)) {
      return null;
    }
    if (Utf8Sequences.isMultiByte(bytes)) {
      return read(UTF_8, bytes);
    }
    return read(Iso2022Charset.namedBy(bytes), bytes);
  }

  /**
   * Recognises 7-bit ISO-2022 that its own decoder refused. It must not be tried in other charsets,
   * since any ASCII-based one would accept it and give garbage.
   */
  private static boolean isCutShift(byte[] bytes) {
    return hasShift(bytes) && !EightBitText.isEightBit(bytes);
  }

  /** Tells whether bytes hold an ISO-2022 escape to a set other than ASCII. */
  public static boolean hasShift(byte[] bytes) {
    for (int i = 0; i < bytes.length; i++) {
      if (isShift(bytes, i)) {
        return true;
      }
    }
    return false;
  }

  static boolean isShift(byte[] bytes, int at) {
    return bytes[at] == ESC
        && at + 2 < bytes.length
        && (bytes[at + 1] == '$' || (bytes[at + 1] == '(' && bytes[at + 2] == 'I'));
  }

  private static @Nullable DecodedText read(Charset charset, byte[] bytes) {
    String text = decode(charset, bytes);
    return text == null ? null : new DecodedText(text, charset);
  }
}
