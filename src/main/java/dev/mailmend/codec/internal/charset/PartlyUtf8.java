package dev.mailmend.codec.internal.charset;

import static dev.mailmend.codec.internal.charset.Utf8Sequences.isContinuation;

import dev.mailmend.codec.internal.charset.guess.Utf8Plausibility;
import java.nio.charset.Charset;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the words of bytes that are not well-formed UTF-8 as a whole. Some may be UTF-8, whole or
 * with a character cut in half, and the others in a legacy charset, as when a list has put its tag
 * before a subject.
 */
final class PartlyUtf8 {
  private enum WordKind {
    ASCII,
    UTF_8,
    /** Well-formed, but perhaps by chance. */
    WELL_FORMED,
    /** Well-formed but for the start of a character at its end, perhaps by chance. */
    CUT,
    LEGACY
  }

  private final byte[] bytes;

  private final boolean saysUtf8;

  /**
   * Marks the stretches that look like UTF-8: the runs of well-formed words with one that plainly
   * is UTF-8, or else all well-formed words.
   */
  private final BitSet inUtf8;

  private boolean hasPlain;
  private boolean hasLegacy;
  private boolean hasWideLetter;
  private int cutWords;
  private boolean hasLikelyCut;

  PartlyUtf8(byte[] bytes, boolean saysUtf8) {
    this.bytes = bytes;
    this.saysUtf8 = saysUtf8;
    BitSet plainStretches = new BitSet();
    BitSet wellFormed = new BitSet();
    int stretch = 0;
    boolean plain = false;
    boolean afterCut = false;
    for (int start = 0, end; start < bytes.length; start = end) {
      end = endOfWord(start);
      WordKind kind =
          afterCut && isContinuation(bytes[start]) ? WordKind.UTF_8 : kindOf(start, end);
      if (kind == WordKind.LEGACY || kind == WordKind.CUT) {
        stretch = end;
        plain = false;
        hasLegacy |= kind == WordKind.LEGACY;
        cutWords += kind == WordKind.CUT ? 1 : 0;
        hasLikelyCut |= kind == WordKind.CUT && isLikelyCut(start, end);
      } else if (kind == WordKind.UTF_8 || (plain && kind == WordKind.WELL_FORMED)) {
        plainStretches.set(stretch, end);
        stretch = end;
        plain = true;
        hasPlain = true;
      } else if (kind == WordKind.WELL_FORMED) {
        wellFormed.set(start, end);
      }
      if (kind != WordKind.ASCII) {
        afterCut = kind == WordKind.UTF_8 && Utf8Sequences.startOfCut(bytes, start, end) < end;
      }
    }
    inUtf8 = hasPlain ? plainStretches : wellFormed;
  }

  /** Tells whether some word plainly is UTF-8. */
  boolean hasPlainWord() {
    return hasPlain;
  }

  /** Tells whether all is plainly UTF-8, but for characters that were cut or damaged. */
  boolean isDamaged() {
    return !hasLegacy && hasPlain;
  }

  /** Tells whether all could be UTF-8 with one character cut short, though nothing shows it. */
  boolean mayBeCut() {
    return !hasLegacy && cutWords == 1;
  }

  /** Tells whether the word that {@link #mayBeCut} has a shape that legacy words seldom have. */
  boolean hasLikelyCut() {
    return hasLikelyCut;
  }

  boolean mayBeMixed() {
    return hasLegacy && !inUtf8.isEmpty();
  }

  /** Returns the bytes with spaces in place of the UTF-8 stretches, or of all else. */
  byte[] only(boolean utf8) {
    byte[] part = bytes.clone();
    for (int i = 0; i < part.length; i++) {
      part[i] = inUtf8.get(i) == utf8 ? part[i] : (byte) ' ';
    }
    return part;
  }

  /** Returns the text of mixed bytes, or null if their legacy stretches refute the charset. */
  @Nullable String read(Charset legacy) {
    StringBuilder text = new StringBuilder(bytes.length);
    for (int start = 0, end; start < bytes.length; start = end) {
      boolean utf8 = inUtf8.get(start);
      end = utf8 ? inUtf8.nextClearBit(start) : inUtf8.nextSetBit(start);
      end = end < 0 ? bytes.length : end;
      String stretch =
          utf8
              ? Utf8Sequences.keepingStrays(bytes, start, end)
              : StrictDecoding.decode(legacy, bytes, start, end);
      if (stretch == null) {
        return null;
      }
      text.append(stretch);
    }
    return text.toString();
  }

  /** A word ends where no charset is inside a character, or with the bracket of a list's tag. */
  private int endOfWord(int start) {
    int end = start + 1;
    while (end < bytes.length
        && !isSeparator(bytes[start])
        && !isSeparator(bytes[end])
        && !(bytes[start] == '[' && bytes[end] == ']')) {
      end++;
    }
    return end;
  }

  private static boolean isSeparator(byte b) {
    return b >= 0 && b < '@' && (b < '0' || b > '9');
  }

  private WordKind kindOf(int start, int end) {
    int cut = Utf8Sequences.startOfCut(bytes, start, end);
    int strays = 0;
    int trailBytes = 0;
    for (int at = start, next; at < cut; at = next) {
      next = Utf8Sequences.endOfCharacter(bytes, at);
      hasWideLetter |= next - at > 2 && bytes[at] != (byte) 0xE2;
      trailBytes += next - at - 1;
      strays += bytes[at] < 0 && next == at + 1 ? 1 : 0;
    }
    if (trailBytes < DamagedText.TRAIL_BYTES_PER_STRAY * strays) {
      return WordKind.LEGACY;
    }
    if (trailBytes == 0) {
      return cut == end ? WordKind.ASCII : kindOfCut(start, cut, end);
    }
    if (Utf8Plausibility.isPlain(Utf8Sequences.keepingStrays(bytes, start, end))) {
      return WordKind.UTF_8;
    }
    return strays > 0 ? WordKind.LEGACY : cut < end ? WordKind.CUT : WordKind.WELL_FORMED;
  }

  /** Judges the start of a character that has only ASCII before it in its word. */
  private WordKind kindOfCut(int start, int cut, int end) {
    int lead = bytes[cut] & 0xFF;
    int before = cut > start ? bytes[cut - 1] : ' ';
    boolean afterSmall = before >= 'a' && before <= 'z';
    if (end - cut > 1) {
      // Quotes, dashes, the euro sign and emoji begin so, and no legacy text does.
      int second = bytes[cut + 1] & 0xFF;
      boolean sign =
          (lead == 0xE2 && second <= 0x84)
              || (lead == 0xF0 && second == 0x9F)
              || (lead == 0xED && second == 0xA0);
      return sign ? WordKind.UTF_8 : WordKind.CUT;
    }
    if (lead <= 0xC5 && (afterSmall || (saysUtf8 && endsText(end)))) {
      return WordKind.UTF_8; // as a letter this would be a capital, and end a word
    }
    boolean likeThoseBefore = hasPlain && (lead < 0xE0 || lead == 0xE1 || hasWideLetter);
    boolean endsWord = before >= 'A' && (lead >= 0xDF || !afterSmall) && !isLikelyCut(start, end);
    boolean letter = endsText(end) ? endsWord && !likeThoseBefore : endsWord || cut == start;
    return letter && lead != 0xE2 && lead != 0xF0 ? WordKind.LEGACY : WordKind.CUT;
  }

  /**
   * Tells whether a cut word is the last, and has a whole letter too or hardly more than the byte
   * with which Western accents (0xC3) or Cyrillic letters (0xD0, 0xD1) begin.
   */
  private boolean isLikelyCut(int start, int end) {
    int cut = Utf8Sequences.startOfCut(bytes, start, end);
    int lead = bytes[cut] & 0xFF;
    if (cut > start && bytes[cut - 1] < 0) {
      return endsText(end)
          && Character.isLetter(Utf8Sequences.keepingStrays(bytes, start, cut).charAt(0));
    }
    return endsText(end)
        && (lead == 0xC3 ? cut - start <= 1 : cut == start && (lead == 0xD0 || lead == 0xD1));
  }

  /** Tells whether only punctuation follows, or the dots that a program puts where it cuts. */
  private boolean endsText(int at) {
    int end = at;
    while (end < bytes.length && isSeparator(bytes[end])) {
      end++;
    }
    return end == bytes.length || (end - at >= 3 && bytes[at] == '.' && bytes[at + 2] == '.');
  }
}
