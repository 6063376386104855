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
  private static final String SYNTAX = "\t\r\n \"(),:;<=>?@a";

  /** Reads a field's own bytes. This comes before parsing: a trail byte may look like syntax. */
  public DecodedText raw(byte[] bytes) {
    return unlabelled(bytes, null, true);
  }

  /** Reads the bytes of words or of an RFC 2231 value; {@code charset} is what the label names. */
  public DecodedText labelled(String label, @Nullable Charset charset, byte[] bytes) {
    DecodedText corrected = corrected(label, charset, bytes);
    if (corrected != null) {
      findings.add(Code.WRONG_LABEL, label, corrected.charset());
      return corrected;
    }
    String text = charset == null ? null : decodeUnlessRefuted(charset, bytes);
    if (charset != null && text != null) {
      if (settings.has(DecodeOption.DIAGNOSE)) {
        checkLabel(label, charset, bytes, text);
      }
      return new DecodedText(text, charset);
    }
    DecodedText decoded = unlabelled(bytes, charset, false);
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
    return (label == null ? raw(sample) : labelled(label.name(), label, sample)).charset();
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

  private DecodedText unlabelled(byte[] bytes, @Nullable Charset refuted, boolean raw) {
    DecodedText decoded = hasShift(bytes) ? iso2022(bytes) : read(UTF_8, bytes);
    if (decoded == null) {
      decoded = damaged(DamagedText.inUtf8(bytes));
    }
    if (decoded == null && refuted != null) {
      decoded = damaged(DamagedText.atEnd(bytes, refuted));
    }
    for (int i = 0; decoded == null && i < settings.assumed().size(); i++) {
      Charset assumed = settings.assumed().get(i);
      decoded = (raw && !keepsSyntax(assumed)) || isCutShift(bytes) ? null : read(assumed, bytes);
    }
    if (decoded == null && settings.has(DecodeOption.GUESS) && !isCutShift(bytes)) {
      decoded = guess(bytes, refuted, raw);
    }
    if (decoded == null && refuted != null) {
      decoded = damaged(DamagedText.anywhere(bytes, refuted));
    }
    return decoded == null ? unknown(bytes) : decoded;
  }

  private @Nullable DecodedText damaged(@Nullable DecodedText decoded) {
    if (decoded != null) {
      findings.add(Code.CHARSET_UNKNOWN);
    }
    return decoded;
  }

  private @Nullable DecodedText guess(byte[] bytes, @Nullable Charset refuted, boolean raw) {
    // The guess for the whole header is only a hint: its fields may come from different programs.
    Charset shared = evidence.sharedGuess();
    List<Charset> hints = new ArrayList<>(evidence.hints());
    CharsetEvidence.addHint(hints, refuted);
    CharsetEvidence.addHint(hints, shared);
    DecodedText decoded = readGuess(CharsetGuesser.guess(List.of(bytes), hints), bytes, raw);
    return decoded != null || shared == null
        ? decoded
        : readGuess(new CharsetGuess(shared, 0.5, List.of()), bytes, raw);
  }

  private @Nullable DecodedText readGuess(@Nullable CharsetGuess guess, byte[] bytes, boolean raw) {
    if (guess == null || (raw && !keepsSyntax(guess.charset()))) {
      return null;
    }
    DecodedText decoded = read(guess.charset(), bytes);
    if (decoded != null) {
      findings.add(guess);
    }
    return decoded;
  }

  /** Rules out UTF-16 and EBCDIC for raw bytes: they would read folds and brackets as letters. */
  private static boolean keepsSyntax(Charset charset) {
    return SYNTAX.equals(decode(charset, SYNTAX.getBytes(ISO_8859_1)));
  }

  /** ISO-2022 names its own character sets, so reading it is no guess. */
  private static @Nullable DecodedText iso2022(byte[] bytes) {
    if (!hasShift(bytes)) {
      return null;
    }
    if (Utf8Sequences.isMultiByte(bytes)) {
      return read(UTF_8, bytes);
    }
    DecodedText decoded = read(CharsetLabels.resolve("iso-2022-jp").orElseThrow(), bytes);
    // That decoder reads the Korean and Chinese escapes too, so the guesser has to name the
    // charset.
    CharsetGuess named = decoded == null ? null : CharsetGuesser.guess(List.of(bytes), List.of());
    return decoded == null || named == null || !named.charset().name().startsWith("ISO-2022")
        ? decoded
        : new DecodedText(decoded.text(), named.charset());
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
