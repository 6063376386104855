package dev.mailmend.codec.internal.word;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.Segment;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.CharsetReader;
import dev.mailmend.codec.internal.charset.DecodedText;
import dev.mailmend.codec.internal.charset.Mojibake;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decodes the texts of one field, each encoded word once, and logs their findings. */
public final class FieldTextReader {
  /** How many levels of words inside words are opened, which keeps the work linear. */
  private static final int MAX_DEPTH = 8;

  private final DecodeSettings settings;
  private final FindingLog findings = new FindingLog();
  private final CharsetReader charsets;
  private final DecodedText source;
  private @Nullable List<Segment> segments;
  private boolean rawIsFault;
  private int encodedPieces;
  private int adjacentWords;

  public FieldTextReader(DecodeSettings settings, CharsetEvidence evidence, byte[] value) {
    this.settings = settings;
    this.charsets = new CharsetReader(settings, evidence, findings);
    this.source = charsets.raw(value);
  }

  public FieldTextReader(DecodeSettings settings, String value) {
    this(settings, CharsetEvidence.none(), value);
  }

  private FieldTextReader(DecodeSettings settings, CharsetEvidence evidence, String text) {
    this.settings = settings;
    this.charsets = new CharsetReader(settings, evidence, findings);
    this.source = DecodedText.of(text);
  }

  /** Reads a value that has one character for each byte. Plain ASCII is its own text already. */
  public static FieldTextReader ofRaw(
      DecodeSettings settings, CharsetEvidence evidence, String value) {
    return CharClasses.all(value, CharClasses.PRINTABLE | CharClasses.FOLDING_SPACE)
        ? new FieldTextReader(settings, evidence, value)
        : new FieldTextReader(settings, evidence, value.getBytes(ISO_8859_1));
  }

  /** Returns the value with its raw bytes read, but not its words. */
  public DecodedText source() {
    return source;
  }

  public FindingLog findings() {
    return findings;
  }

  public DecodeSettings settings() {
    return settings;
  }

  /** Makes unencoded text outside ASCII a fault in all that is read from now on. */
  public void objectToRawText() {
    rawIsFault = true;
  }

  /** Returns a list to which the segments of all that is read from now on are added. */
  public List<Segment> recordSegments() {
    findings.takeRecent();
    segments = new ArrayList<>();
    return segments;
  }

  /** Returns a count that grows with each run of words, and each RFC 2231 value. */
  public int encodedPieces() {
    return encodedPieces;
  }

  /** Returns a count that grows with each word that follows another. */
  public int adjacentWords() {
    return adjacentWords;
  }

  /** Decodes a text, which may be folded. */
  public String read(String text, WordContext context) {
    if (settings.has(DecodeOption.LITERAL)) {
      return text;
    }
    int pieces = encodedPieces;
    String decoded = decodeWords(text, context, source);
    return repair(encodedPieces > pieces ? innerWords(decoded, context) : decoded);
  }

  private String decodeWords(String text, WordContext context, DecodedText source) {
    StringBuilder out = null;
    int copied = 0;
    boolean afterWords = false;
    EncodedWord word = EncodedWord.next(text, 0);
    while (word != null) {
      WordRun run = new WordRun(text, word, source);
      int start = word.start();
      word = run.next();
      if (run.isLookalike(settings.has(DecodeOption.REPAIR))) {
        continue;
      }
      boolean followsWord = out != null && CharClasses.skipSpace(text, copied) >= start;
      String before = followsWord ? "" : plain(text, copied, start);
      adjacentWords += run.size() - (followsWord ? 0 : 1);
      if (settings.has(DecodeOption.DIAGNOSE)) {
        run.check(context, findings);
      }
      boolean afterLetter = followsWord && out != null && endsOutsideAscii(out);
      WordRun.DecodedRun read =
          run.decode(
              charsets, findings, settings.has(DecodeOption.DIAGNOSE), afterLetter, afterWords);
      String decoded = encoded(read.decoded(), read.bytes());
      afterWords |= UTF_8.equals(read.decoded().charset()) && !CharClasses.isAscii(decoded);
      copied = run.end();
      if (start == 0 && copied == text.length()) {
        return decoded;
      }
      out = (out == null ? new StringBuilder(text.length()) : out).append(before).append(decoded);
    }
    String rest = plain(text, copied, text.length());
    return out == null ? rest : out.append(rest).toString();
  }

  /** Opens the words in decoded text if that was asked for, and else reports them. */
  private String innerWords(String decoded, WordContext context) {
    String text = decoded;
    for (int depth = 0; hasWholeWord(text); depth++) {
      if (!settings.has(DecodeOption.MOJIBAKE) || depth == MAX_DEPTH) {
        reportEncodedTwice();
        return decoded;
      }
      // The text was not raw in the field, so it is no fault that it is not encoded here.
      boolean objecting = rawIsFault;
      rawIsFault = false;
      text = decodeWords(text, context, DecodedText.of(text));
      rawIsFault = objecting;
    }
    if (!text.equals(decoded)) {
      findings.add(Code.MOJIBAKE);
    }
    return text;
  }

  private static boolean hasWholeWord(String text) {
    for (EncodedWord word = EncodedWord.next(text, 0); word != null; ) {
      WordRun run = new WordRun(text, word, DecodedText.of(text));
      if (word.isClosed() && !run.isLookalike(true)) {
        return true;
      }
      word = run.next();
    }
    return false;
  }

  private void reportEncodedTwice() {
    if (settings.has(DecodeOption.REPAIR)) {
      findings.add(Code.ENCODED_TWICE);
    }
  }

  /** Decodes the bytes of an RFC 2231 value. */
  public String readExtended(String label, byte[] bytes) {
    Charset charset = CharsetLabels.resolve(label).orElse(null);
    String text = encoded(charsets.labelled(label, charset, bytes), bytes);
    return repair(innerWords(text, WordContext.PARAMETER));
  }

  /** Reports a fault in a part of the field that stays undecoded. */
  public void leave(Code code, String part) {
    findings.add(code, part, null);
    addSegment(Segment.Kind.PLAIN, part);
  }

  private String encoded(DecodedText decoded, byte[] bytes) {
    String text = withoutLineBreaks(decoded.text());
    encodedPieces++;
    if (segments != null) {
      String hex = HexFormat.of().formatHex(bytes);
      segments.add(
          new Segment(Segment.Kind.ENCODED, text, decoded.charset(), hex, findings.takeRecent()));
    }
    return text;
  }

  private String withoutLineBreaks(String text) {
    if (text.indexOf('\n') < 0 && text.indexOf('\r') < 0 && text.indexOf(0) < 0) {
      return text;
    }
    findings.add(Code.CONTROL_CHARACTER);
    return text.replace("\r\n", " ").replace('\r', ' ').replace('\n', ' ').replace('\0', ' ');
  }

  private String plain(String whole, int from, int to) {
    if (from == to) {
      return "";
    }
    findings.moveTo(from);
    String text =
        withoutLineBreaks(FieldLines.unfold(keepBrokenWords(whole.substring(from, to), from)));
    if (segments == null) {
      checkRaw(text);
      return text;
    }
    int start = 0;
    for (int end = 1; end <= text.length(); end++) {
      boolean space = CharClasses.isSpace(text.charAt(start));
      if (end == text.length() || CharClasses.isSpace(text.charAt(end)) != space) {
        checkRaw(text.substring(start, end));
        addSegment(space ? Segment.Kind.SPACE : Segment.Kind.PLAIN, text.substring(start, end));
        start = end;
      }
    }
    return text;
  }

  /** Reports the controls and the characters outside ASCII in text that is not encoded. */
  private void checkRaw(String text) {
    for (int i = 0; settings.has(DecodeOption.DIAGNOSE) && i < text.length(); i++) {
      int c = text.codePointAt(i);
      if (c < 0x80 && CharClasses.isControl(c)) {
        findings.add(Code.CONTROL_CHARACTER);
      } else if (c >= 0x80 && rawIsFault && c != UnknownBytes.KEPT_EQUALS) {
        findings.add(Code.RAW_8BIT, "", source.charset());
        return;
      }
    }
  }

  private String keepBrokenWords(String text, int offset) {
    StringBuilder kept = null;
    for (int at = EncodedWord.indexOfOpener(text, 0);
        at >= 0;
        at = EncodedWord.indexOfOpener(text, at + 2)) {
      if (EncodedWord.payloadStart(text, at) >= 0) {
        findings.moveTo(offset + at);
        findings.add(Code.BROKEN_WORD);
        EncodedWord word = EncodedWord.at(text, at);
        if (word != null
            && word.isClosed()
            && word.isAll(CharClasses.VISIBLE)
            && settings.has(DecodeOption.REPAIR)) {
          kept = kept == null ? new StringBuilder(text) : kept;
          for (int i = at; i < word.end(); i++) {
            kept.setCharAt(i, text.charAt(i) == '=' ? UnknownBytes.KEPT_EQUALS : text.charAt(i));
          }
        }
      }
    }
    for (int mark = text.indexOf('?'); mark >= 0; mark = text.indexOf('?', mark + 1)) {
      if (EncodedWord.isSplitOpener(text, mark)) {
        findings.moveTo(offset + mark);
        findings.add(Code.BROKEN_WORD);
      }
    }
    return kept == null ? text : kept.toString();
  }

  private void addSegment(Segment.Kind kind, String text) {
    if (segments != null) {
      boolean ascii = CharClasses.isAscii(text);
      Set<Code> codes = kind == Segment.Kind.SPACE ? Set.of() : findings.takeRecent();
      String hex = HexFormat.of().formatHex(source.bytesOf(text));
      segments.add(new Segment(kind, text, ascii ? null : source.charset(), hex, codes));
    }
  }

  private String repair(String text) {
    if (settings.has(DecodeOption.REPAIR) && text.startsWith("\uFEFF")) {
      findings.add(Code.CONTROL_CHARACTER);
      int start = 0;
      while (start < text.length() && text.charAt(start) == '\uFEFF') {
        start++;
      }
      text = text.substring(start);
    }
    while (true) {
      if (settings.has(DecodeOption.NFC) && !Normalizer.isNormalized(text, Normalizer.Form.NFC)) {
        findings.add(Code.NOT_NFC);
        text = Normalizer.normalize(text, Normalizer.Form.NFC);
      }
      String repaired = Mojibake.undo(text);
      if (repaired == null) {
        return text;
      } else if (!settings.has(DecodeOption.MOJIBAKE)) {
        reportEncodedTwice();
        return text;
      }
      findings.add(Code.MOJIBAKE);
      text = repaired;
    }
  }

  private static boolean endsOutsideAscii(StringBuilder text) {
    return text.length() > 0 && text.charAt(text.length() - 1) > 0x7F;
  }
}
