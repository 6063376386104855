package dev.mailmend.codec.internal;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * The settings with which a field is decoded.
 *
 * @param assumed the charsets tried in order on unlabelled bytes that are not UTF-8
 */
public record DecodeSettings(List<Charset> assumed, Set<DecodeOption> options) {
  /** Takes text at face value, as an encoder must. */
  public static final DecodeSettings LITERAL =
      new DecodeSettings(List.of(), EnumSet.of(DecodeOption.LITERAL));

  /** Decodes all that can be decoded. */
  public static final DecodeSettings LENIENT =
      new DecodeSettings(List.of(), EnumSet.of(DecodeOption.GUESS));

  /** A departure from plain decoding. */
  public enum DecodeOption {
    /** Encoded words are not decoded, but taken as plain text. */
    LITERAL,
    /** Evidence is weighed when no assumed charset fits. */
    GUESS,
    /** The first assumed charset overrules labels too. */
    CORRECT,
    /** Faults that do not affect the reading are looked for too. */
    DIAGNOSE,
    /** A label is checked against the very charset that it names, not only its superset. */
    EXACT_LABELS,
    /** Syntax with one reading is repaired, and broken words are marked to be kept. */
    REPAIR,
    /** Twice-encoded UTF-8 is repaired. */
    MOJIBAKE,
    /** Text is composed to normalization form C. */
    NFC,
    /** A name parameter is written as encoded words. */
    LEGACY_FILENAMES
  }

  public DecodeSettings with(DecodeOption option) {
    Set<DecodeOption> more = EnumSet.of(option);
    more.addAll(options);
    return new DecodeSettings(assumed, more);
  }

  /** Returns these settings with a charset that overrules labels and guesses. */
  public DecodeSettings corrected(Charset charset) {
    List<Charset> all = new ArrayList<>(assumed);
    all.add(0, charset);
    return new DecodeSettings(all, options).with(DecodeOption.CORRECT);
  }

  public boolean has(DecodeOption option) {
    return options.contains(option);
  }
}
