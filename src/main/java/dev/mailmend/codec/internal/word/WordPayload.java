package dev.mailmend.codec.internal.word;

import static dev.mailmend.codec.internal.syntax.CharClasses.BASE64_DIGITS;

import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.util.Arrays;
import java.util.List;

/** The bytes that adjacent encoded words carry: the B and Q encodings undone (RFC 2047 §4). */
public final class WordPayload {
  private static final byte[] SEXTETS = new byte[128];

  static {
    Arrays.fill(SEXTETS, (byte) -1);
    for (int i = 0; i < BASE64_DIGITS.length(); i++) {
      SEXTETS[BASE64_DIGITS.charAt(i)] = (byte) i;
    }
    SEXTETS['-'] = SEXTETS['+'];
    SEXTETS['_'] = SEXTETS['/'];
  }

  private final DecodedText source;
  private byte[] bytes;
  private int bound;
  private int length;
  private final int[] wordEnds;
  private boolean malformed;
  private boolean cut;
  private boolean strayDigit;
  private boolean urlSafe;

  private WordPayload(DecodedText source, List<EncodedWord> words) {
    this.source = source;
    this.bound = words.get(words.size() - 1).payloadEnd() - words.get(0).payloadStart();
    this.bytes = new byte[bound];
    this.wordEnds = new int[words.size()];
  }

  /**
   * Decodes each word by itself, as the RFC has it.
   *
   * @param source the field that the text is part of, for raw bytes inside a word
   */
  public static WordPayload ofEach(String text, List<EncodedWord> words, DecodedText source) {
    WordPayload payload = new WordPayload(source, words);
    for (int i = 0; i < words.size(); i++) {
      EncodedWord word = words.get(i);
      payload.malformed |=
          !word.isClosed()
              || !word.isAll(CharClasses.Q_TEXT)
              || word.payloadStart() == word.payloadEnd();
      payload.add(word.base64(), text, word.payloadStart(), word.payloadEnd());
      payload.wordEnds[i] = payload.length;
    }
    return payload;
  }

  /**
   * Joins the payloads before decoding, for senders that cut one encoded string into words at any
   * point, even inside a base64 quantum or a Q escape.
   */
  static WordPayload ofJoined(String text, List<EncodedWord> words, DecodedText source) {
    WordPayload payload = new WordPayload(source, words);
    StringBuilder joined = new StringBuilder();
    for (int i = 0; i < words.size(); i++) {
      EncodedWord word = words.get(i);
      for (int at = word.payloadStart(); at < word.payloadEnd(); at++) {
        if (!CharClasses.isSpace(text.charAt(at))) {
          joined.append(text.charAt(at));
        }
      }
      if (i + 1 == words.size() || words.get(i + 1).base64() != word.base64()) {
        payload.add(word.base64(), joined.toString(), 0, joined.length());
        joined.setLength(0);
      }
    }
    return payload;
  }

  public byte[] bytes() {
    return Arrays.copyOf(bytes, length);
  }

  /** Returns the index in {@link #bytes} after the bytes of a word that was decoded by itself. */
  int endOf(int word) {
    return wordEnds[word];
  }

  boolean isMalformed() {
    return malformed;
  }

  /** Tells whether a word ends inside a base64 quantum or a Q escape. */
  boolean isCut() {
    return cut;
  }

  /** Tells whether base64 ends in a single digit, which no encoder writes. */
  boolean hasStrayDigit() {
    return strayDigit;
  }

  /** Tells whether base64 has the digits of its URL-safe alphabet. */
  boolean isUrlSafe() {
    return urlSafe;
  }

  private void add(boolean base64, String text, int from, int to) {
    if (base64) {
      addBase64(text, from, to);
    } else {
      addQ(text, from, to);
    }
  }

  private void addBase64(String text, int from, int to) {
    byte[] out = bytes;
    int size = length;
    int bits = 0;
    int count = 0;
    int pads = 0;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      int sextet = SEXTETS[c & 0x7F];
      if (sextet >= 0) {
        urlSafe |= c == '-' || c == '_';
        bits = bits << 6 | sextet;
        count += 6;
        if (count >= 8) {
          count -= 8;
          out[size++] = (byte) (bits >> count);
        }
      } else if (c == '=') {
        strayDigit |= count == 6;
        malformed |= ++pads > 2 || (pads == 1 && count != 2 * (to - i));
        count = 0;
      }
    }
    length = size;
    malformed |= urlSafe || (to - from) % 4 != 0 || (pads > 0 && text.charAt(to - 1) != '=');
    strayDigit |= count == 6;
    cut |= strayDigit || (bits & ((1 << count) - 1)) != 0 || (pads > 0 && (to - from) % 4 != 0);
  }

  private void addQ(String text, int from, int to) {
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (c == '=') {
        i = addEscape(text, from, i, to) - 1;
      } else if (c > 0x7F) {
        i = addRaw(text, i, to) - 1;
      } else if (c != '\r' && c != '\n') {
        bytes[length++] = (byte) (c == '_' ? ' ' : c);
      }
    }
  }

  private int addEscape(String text, int from, int at, int to) {
    int value = CharClasses.hexPair(text, at + 1, to);
    if (value >= 0) {
      bytes[length++] = (byte) value;
      return at + 3;
    }
    malformed = true;
    // An equals sign that ends a word starts an escape only if the next word has its digits.
    cut |= at + 2 == to || (at + 1 == to && goesOnWithDigits(text, to));
    if (isSoftBreak(text, from, at, to)) {
      return Math.min(CharClasses.skipSpace(text, at + 1), to);
    }
    bytes[length++] = '=';
    return at + 1;
  }

  /**
   * Recognises a soft line break, left by a sender that used its body encoder on a header. Once it
   * is unfolded, it shows by the escape that follows, or by escapes and no other spaces around it:
   * such an encoder would have escaped a real equals sign too.
   */
  private static boolean isSoftBreak(String text, int from, int at, int to) {
    char next = at + 1 < to ? text.charAt(at + 1) : ' ';
    if (next == '\r' || next == '\n') {
      return true;
    } else if (at == from || text.charAt(at - 1) == ' ') {
      return false;
    } else if (!CharClasses.isSpace(next)) {
      return at - 3 >= from && isEscape(text, at - 3, to) && isEscape(text, at + 1, to);
    }
    int after = CharClasses.skipSpace(text, at + 1);
    if (after < to && isEscape(text, after, to)) {
      return true;
    }
    boolean escaped = false;
    int end = Math.min(to, at + FieldLines.MAX_WITH_WORD);
    for (int i = Math.max(from, at - FieldLines.MAX_WITH_WORD); i < end; i++) {
      if (text.charAt(i) == ' ' && text.charAt(i - 1) != '=') {
        return false;
      }
      escaped |= isEscape(text, i, to);
    }
    return escaped;
  }

  private static boolean goesOnWithDigits(String text, int payloadEnd) {
    int at = EncodedWord.payloadStart(text, CharClasses.skipSpace(text, payloadEnd + 2));
    return at >= 0
        && at + 1 < text.length()
        && CharClasses.HEX_DIGITS.indexOf(text.charAt(at)) >= 0
        && CharClasses.HEX_DIGITS.indexOf(text.charAt(at + 1)) >= 0;
  }

  private static boolean isEscape(String text, int at, int to) {
    return text.charAt(at) == '=' && CharClasses.hexPair(text, at + 1, to) >= 0;
  }

  private int addRaw(String text, int from, int to) {
    int end = from;
    while (end < to && text.charAt(end) > 0x7F) {
      end++;
    }
    byte[] raw = source.bytesOf(text.substring(from, end));
    bound += raw.length;
    if (bound > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * bound);
    }
    System.arraycopy(raw, 0, bytes, length, raw.length);
    length += raw.length;
    return end;
  }
}
