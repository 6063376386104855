package dev.mailmend.codec.internal.charset;

import static dev.mailmend.codec.internal.charset.StrictDecoding.decode;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.EightBitText;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.charset.CharsetRecovery.Origin;
import dev.mailmend.codec.internal.charset.guess.Utf8Plausibility;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Turns bytes into text: by their label unless they refute it, else by {@link CharsetRecovery}. */
public record CharsetReader(
    DecodeSettings settings, CharsetEvidence evidence, FindingLog findings) {
  static final byte ESC = 0x1B;

  /** Reads a field's own bytes. This comes before parsing: a trail byte may look like syntax. */
  public DecodedText raw(byte[] bytes) {
    return recovery(Origin.RAW).read(bytes, null);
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
      decoded = recovery(saysUtf8 ? Origin.WORD_OF_UTF_8 : Origin.WORD).read(bytes, charset);
    } else {
      decoded = new DecodedText(text, charset);
      // A label that a correction has not overruled agrees with it.
      boolean trusted = charset.equals(UTF_8) || settings.has(DecodeOption.CORRECT);
      decoded =
          trusted ? decoded : recovery(Origin.WORD).unlessImplausible(decoded, charset, bytes);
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
    if (UTF_8.equals(label) && startsInUtf8(sample)) {
      return label; // the sender's text bears it out, whatever a list or a gateway has put below
    }
    DecodedText decoded = label == null ? raw(sample) : labelled(label.name(), label, sample);
    // A body has one label, so where it mixes charsets, that must be the one of most of its text.
    DecodedText mostly = DamagedText.inUtf8(sample);
    boolean utf8 =
        mostly != null
            && Utf8Plausibility.isPlain(mostly.text())
            && (label == null || !label.equals(decoded.charset()));
    return utf8 || LabelTable.named(CharsetRecovery.CESU_8).equals(decoded.charset())
        ? UTF_8
        : decoded.charset();
  }

  private static boolean startsInUtf8(byte[] lines) {
    int end = 0;
    while (end < lines.length && lines[end] != '\n' && lines[end] != '\r') {
      end++;
    }
    String first = decode(UTF_8, lines, 0, end);
    return first != null && first.length() < end && Utf8Plausibility.isPlain(first);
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
    if (isDefaultLabel
        && (Utf8Sequences.isMultiByte(bytes) || CharsetRecovery.iso2022(bytes) != null)) {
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
        !named.equals(UTF_8) && Utf8Sequences.isMultiByte(bytes)
            ? null
            : DecodedText.read(named, bytes);
    boolean agrees =
        decoded != null && charset != null && decoded.text().equals(decode(charset, bytes));
    return agrees ? null : decoded;
  }

  private CharsetRecovery recovery(Origin origin) {
    return new CharsetRecovery(settings, evidence, findings, origin);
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
}
