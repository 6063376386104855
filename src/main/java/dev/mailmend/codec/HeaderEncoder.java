package dev.mailmend.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.codec.internal.charset.StrictDecoding;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.WordContext;
import dev.mailmend.codec.internal.word.WordWriter;
import java.nio.charset.Charset;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Encodes header text (RFC 2047, RFC 2231). Immutable and thread-safe.
 *
 * <pre>{@code
 * String field = HeaderEncoder.standard().encodeField("From", "Jörg Müller <jm@example.org>");
 * }</pre>
 *
 * <p>Output is ASCII, folded with CRLF. Each word holds whole characters. Text never becomes
 * syntax: line breaks, a literal {@code =?} and the specials of a phrase are encoded or quoted.
 * Text with half a surrogate pair is an {@link IllegalArgumentException}.
 */
public final class HeaderEncoder {
  private static final HeaderEncoder STANDARD = builder().build();
  private static final String CRLF = "\r\n";

  private final FieldTextWriter writer;

  private HeaderEncoder(Builder builder) {
    WordWriter words =
        new WordWriter(
            builder.charsets, builder.encoding, builder.maxWordLength, builder.lowerCaseLabels);
    writer =
        new FieldTextWriter(
            FieldTextWriter.OutputForm.SEVEN_BIT, words, builder.wholeText, builder.forced);
  }

  /** Returns the encoder of the normal form: UTF-8, B or Q by length, only where it is needed. */
  public static HeaderEncoder standard() {
    return STANDARD;
  }

  /** Returns a builder with the settings of {@link #standard}. */
  public static Builder builder() {
    return new Builder();
  }

  /** Tells whether unstructured text has anything that cannot stand in a header as it is. */
  public boolean needsEncoding(String text) {
    return writer.needsWords(text);
  }

  /** Encodes unstructured text that starts a line. */
  public String encodeText(String text) {
    return encodeText(text, 0);
  }

  /**
   * Encodes unstructured text. The result starts with a fold if no word fits the first line.
   *
   * @param column the length of the line before the text: 9 after {@code "Subject: "}
   */
  public String encodeText(String text, int column) {
    if (column < 0) {
      throw new IllegalArgumentException("the column is negative: " + column);
    }
    return FieldLines.foldAfterSpace(
        writer.text(text, column), column, FieldLines.RECOMMENDED, false, CRLF);
  }

  /** Encodes unstructured text given as bytes: as UTF-8 if they are, else as unknown-8bit. */
  public String encodeText(byte[] text, int column) {
    String utf8 = StrictDecoding.decode(UTF_8, text);
    return encodeText(utf8 == null ? UnknownBytes.escapeAll(text) : utf8, column);
  }

  /** Encodes all of a text, whether it needs it or not, as words with spaces between them. */
  public String encodeWords(String text) {
    TextBuilder out = new TextBuilder(2 * text.length());
    if (!text.isEmpty()) {
      writer.words().write(out, text, WordContext.TEXT, EncodedWord.MAX_LENGTH);
    }
    return out.toString();
  }

  /** Encodes a phrase, such as a display name, as atoms, a quoted string or words; not folded. */
  public String encodePhrase(String phrase) {
    return writer.phrase(phrase).toString();
  }

  /** Encodes unstructured text that starts a line, with each encoded segment in its own charset. */
  public String encodeSegments(List<Segment> segments) {
    return FieldLines.foldAfterSpace(
        writer.segments(segments), 0, FieldLines.RECOMMENDED, false, CRLF);
  }

  /** Encodes an address list, folded to follow a short field name. */
  public String encodeAddresses(List<? extends Address> addresses) {
    return FieldLines.foldAfterSpace(
        format(addresses), "Reply-To: ".length(), FieldLines.RECOMMENDED, true, CRLF);
  }

  /**
   * Returns a whole field, with its value encoded by the grammar of its name, and no final line
   * end.
   *
   * @throws IllegalArgumentException if the name is none, or the value has text outside ASCII where
   *     no encoding is allowed, as in an address
   */
  public String encodeField(String name, String value) {
    Syntax.requireFieldName(name);
    FieldTextReader reader = new FieldTextReader(DecodeSettings.LITERAL, value);
    String encoded = FieldValues.encode(FieldClass.of(name), name, reader, writer, CRLF);
    return name + (encoded.startsWith(CRLF) ? ":" : ": ") + encoded;
  }

  /** Returns every field as {@link #encodeField} does, each with its line end. */
  public String encodeHeader(HeaderBlock header) {
    StringBuilder out = new StringBuilder();
    for (HeaderBlock.Field field : header.fields()) {
      out.append(encodeField(field.name(), field.value())).append(CRLF);
    }
    return out.toString();
  }

  private String format(List<? extends Address> addresses) {
    StringJoiner list = new StringJoiner(", ");
    for (Address address : addresses) {
      String name = encodePhrase(address.name());
      if (address instanceof Address.Group group) {
        String members = group.mailboxes().isEmpty() ? "" : " " + format(group.mailboxes());
        list.add(name + (name.endsWith("?=") ? " :" : ":") + members + ";");
      } else if (address instanceof Address.Mailbox mailbox) {
        String spec = requireAddrSpec(mailbox.address());
        list.add(mailbox.name().isEmpty() ? spec : name + " <" + spec + ">");
      }
    }
    return list.toString();
  }

  private static String requireAddrSpec(String address) {
    if (!Syntax.addrSpec(address).orElse("").equals(address)
        || STANDARD.needsEncoding(address)
        || address.isEmpty()) {
      throw new IllegalArgumentException("not an ASCII address: " + STANDARD.encodeText(address));
    }
    return address;
  }

  /** Collects the settings of a {@link HeaderEncoder}. */
  public static final class Builder {
    /**
     * The shortest word that holds any character: {@code =?UTF-8?Q?}, four escaped bytes and {@code
     * ?=}.
     */
    private static final int MIN_WORD_LENGTH = 24;

    private List<Charset> charsets = List.of();
    private WordEncoding encoding = WordEncoding.SHORTER;
    private int maxWordLength = EncodedWord.MAX_LENGTH;
    private boolean lowerCaseLabels;
    private boolean wholeText;
    private @Nullable Pattern forced;

    private Builder() {}

    /**
     * Sets the charsets to prefer for words: the first that holds the text is used, else UTF-8.
     *
     * @throws IllegalArgumentException if one of them can only decode
     */
    public Builder charsets(Charset... charsets) {
      for (Charset charset : charsets) {
        if (!charset.canEncode()) {
          throw new IllegalArgumentException(charset + " can only be decoded");
        }
      }
      this.charsets = List.of(charsets);
      return this;
    }

    /** Sets B or Q; the shorter unless set. */
    public Builder encoding(WordEncoding encoding) {
      this.encoding = encoding;
      return this;
    }

    /**
     * Sets the length that a word may have, which only a single character can make it exceed.
     *
     * @throws IllegalArgumentException unless it is from 24 to 75
     */
    public Builder maxWordLength(int length) {
      if (length < MIN_WORD_LENGTH || length > EncodedWord.MAX_LENGTH) {
        throw new IllegalArgumentException("a word's length must be from 24 to 75, not " + length);
      }
      this.maxWordLength = length;
      return this;
    }

    /** Writes charset labels in lower case. */
    public Builder lowerCaseLabels() {
      this.lowerCaseLabels = true;
      return this;
    }

    /** Encodes a text from end to end if any of it needs encoding. */
    public Builder wholeText() {
      this.wholeText = true;
      return this;
    }

    /** Also encodes each word of the text in which a pattern is found. */
    public Builder alsoEncode(Pattern pattern) {
      this.forced = pattern;
      return this;
    }

    /** Returns the encoder. */
    public HeaderEncoder build() {
      return new HeaderEncoder(this);
    }
  }
}
