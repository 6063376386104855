package dev.mailmend.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.codec.internal.FindingLog;
import dev.mailmend.codec.internal.address.AddressReader;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.WordContext;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decodes header text (RFC 2047, RFC 2231). Immutable and thread-safe.
 *
 * <pre>{@code
 * String subject = HeaderDecoder.standard().decodeText("=?iso-8859-1?Q?Gr=FC=DFe?=");
 * }</pre>
 *
 * <p>Input may be folded. Text is decoded once, and a decoded CR, LF or NUL becomes a space. A byte
 * of no known charset becomes the lone surrogate U+DC00 plus the byte, which {@link HeaderEncoder}
 * writes as that byte again.
 */
public final class HeaderDecoder {
  private static final HeaderDecoder STANDARD = builder().build();

  /** The findings that a strict decoder accepts, because they break no rule of the RFCs. */
  private static final Set<Code> LEGAL =
      Set.of(
          Code.LEGACY_CHARSET,
          Code.LOOSE_LABEL,
          Code.PADDED_WORD,
          Code.ENCODED_TEXT,
          Code.CHARSET_GUESSED,
          Code.CHARSET_UNKNOWN,
          Code.NON_ASCII_ADDRESS,
          Code.CONFLICTING_PARAMETER);

  private final DecodeSettings settings;
  private final boolean strict;
  private final @Nullable String unprintable;

  private HeaderDecoder(Builder builder) {
    strict = builder.strictness == Strictness.STRICT;
    unprintable = builder.unprintable;
    Set<DecodeOption> options =
        builder.guess ? EnumSet.of(DecodeOption.GUESS) : EnumSet.noneOf(DecodeOption.class);
    if (strict) {
      options.add(DecodeOption.DIAGNOSE);
    }
    settings = new DecodeSettings(builder.assumed, options);
  }

  /** Returns the lenient decoder that guesses the charset of unlabelled bytes. */
  public static HeaderDecoder standard() {
    return STANDARD;
  }

  /** Returns a builder with the settings of {@link #standard}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Decodes unstructured text: any mix of plain text and encoded words. */
  public String decodeText(String text) {
    if (!strict && EncodedWord.indexOfOpener(text, 0) < 0) {
      return printable(FieldLines.unfold(text));
    }
    return decodeText(text, 0, text.length());
  }

  /** Decodes a range of unstructured text. */
  public String decodeText(String text, int from, int to) {
    FieldTextReader reader = new FieldTextReader(settings, text.substring(from, to));
    reader.findings().startAt(from);
    return printable(checked(reader, reader.read(reader.source().text(), WordContext.TEXT)));
  }

  /** Decodes exactly one encoded word. Anything else is a fault, and stays if that is allowed. */
  public String decodeWord(String word) {
    EncodedWord found = EncodedWord.next(word, 0);
    if (found != null && found.start() == 0 && found.end() == word.length()) {
      return decodeText(word);
    }
    if (strict) {
      int position = found != null && found.start() == 0 ? found.end() : 0;
      throw new MalformedFieldException(Code.BROKEN_WORD, position);
    }
    return word;
  }

  /** Decodes a phrase, such as a display name: its quotes and comments go. */
  public String decodePhrase(String phrase) {
    FieldTextReader reader = new FieldTextReader(settings, phrase);
    FieldTokens tokens = new FieldTokens(phrase, CharClasses.DOT_ATEXT);
    return printable(
        checked(reader, reader.read(tokens.phrase(0, tokens.size()), WordContext.PHRASE)));
  }

  /** Parses an address list, then decodes its names. */
  public List<Address> decodeAddresses(String value) {
    if (strict) {
      decodeValue(FieldClass.ADDRESSES, value);
    }
    return AddressReader.read(new FieldTextReader(settings, value), this::printable);
  }

  /** Decodes a field's value to one line. Names and parameters stay quoted where they must be. */
  public String decodeValue(FieldClass fieldClass, String value) {
    return decode(fieldClass, new FieldTextReader(settings, value));
  }

  /** Decodes a field's value from its bytes, which need not be ASCII. */
  public String decodeValue(FieldClass fieldClass, byte[] value) {
    return decode(fieldClass, new FieldTextReader(settings, CharsetEvidence.of(value), value));
  }

  /** Decodes every field up to the first empty line, each with the evidence of all the others. */
  public HeaderBlock decodeHeader(byte[] header) {
    CharsetEvidence evidence = CharsetEvidence.of(header);
    List<HeaderBlock.Field> fields = new ArrayList<>();
    for (HeaderBlock.Field field : HeaderBlock.parse(new String(header, ISO_8859_1)).fields()) {
      FieldTextReader reader =
          new FieldTextReader(settings, evidence, field.value().getBytes(ISO_8859_1));
      fields.add(new HeaderBlock.Field(field.name(), decode(FieldClass.of(field.name()), reader)));
    }
    return new HeaderBlock(fields);
  }

  /** Cuts unstructured text into plain words, spaces and decoded runs, each with its charset. */
  public List<Segment> segments(String text) {
    FieldTextReader reader = new FieldTextReader(settings.with(DecodeOption.DIAGNOSE), text);
    return checked(reader, FieldValues.segments(FieldClass.TEXT, reader));
  }

  private String decode(FieldClass fieldClass, FieldTextReader reader) {
    return printable(checked(reader, FieldValues.decode(fieldClass, reader)));
  }

  private <T> T checked(FieldTextReader reader, T result) {
    if (strict) {
      for (FindingLog.LoggedFinding finding : reader.findings().all()) {
        if (!LEGAL.contains(finding.code())) {
          throw new MalformedFieldException(finding.code(), finding.position());
        }
      }
    }
    return result;
  }

  private String printable(String text) {
    if (unprintable == null) {
      return text;
    }
    StringBuilder out = new StringBuilder(text.length());
    for (int c : text.codePoints().toArray()) {
      // Directional embeddings, overrides and isolates can make text read as something else.
      boolean directional = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
      boolean replaced = CharClasses.isControl(c) || directional || UnknownBytes.is(c);
      out.append(replaced ? unprintable : Character.toString(c));
    }
    return out.toString();
  }

  /** Collects the settings of a {@link HeaderDecoder}. */
  public static final class Builder {
    private Strictness strictness = Strictness.LENIENT;
    private List<Charset> assumed = List.of();
    private boolean guess = true;
    private @Nullable String unprintable;

    private Builder() {}

    /** Sets what happens at a fault; lenient unless set. */
    public Builder strictness(Strictness strictness) {
      this.strictness = strictness;
      return this;
    }

    /** Sets the charsets to try, in order, on unlabelled bytes that are not UTF-8. */
    public Builder assumeCharsets(Charset... charsets) {
      this.assumed = List.of(charsets);
      return this;
    }

    /** Sets whether a charset is guessed when no assumed one fits; it is unless set. */
    public Builder guess(boolean guess) {
      this.guess = guess;
      return this;
    }

    /** Puts a string, which may be empty, for each control, directional mark and unknown byte. */
    public Builder replaceUnprintable(String replacement) {
      this.unprintable = replacement;
      return this;
    }

    /** Returns the decoder. */
    public HeaderDecoder build() {
      return new HeaderDecoder(this);
    }
  }
}
