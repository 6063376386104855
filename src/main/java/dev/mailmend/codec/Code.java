package dev.mailmend.codec;

import static dev.mailmend.codec.Severity.FAULT;
import static dev.mailmend.codec.Severity.FORM;
import static dev.mailmend.codec.Severity.LEFT;
import static dev.mailmend.codec.Severity.NOTICE;
import static dev.mailmend.codec.Severity.ON_REQUEST;

import java.util.Locale;
import java.util.Optional;

/**
 * The kinds of finding, each with its severity and explanation. The {@linkplain #id() ids} are
 * stable across releases.
 */
public enum Code {
  RAW_8BIT(FAULT, "Text is not encoded: it holds 8-bit bytes or ISO-2022 escapes."),
  CHARSET_GUESSED(
      NOTICE,
      "The charset of unlabelled bytes was guessed.",
      "The charset of %,d field%s is a guess, and a guess can be wrong.\n"
          + "To name it with --corrections, run into a new DEST, or restore --in-place first.",
      "The charset of %,d field%s is a guess, and a guess can be wrong.\n"
          + "Review with --report, and name the right ones with --corrections or --assume-charset."),
  CHARSET_UNKNOWN(LEFT, "No charset is known for some bytes; they are kept as unknown-8bit."),
  UNKNOWN_LABEL(FAULT, "A charset label is empty or names no charset."),
  WRONG_LABEL(FAULT, "The bytes refute their charset label."),
  LOOSE_LABEL(FAULT, "A label is misspelt, or names only a subset of the charset in use."),
  LEGACY_CHARSET(FORM, "Text is in a charset other than UTF-8."),
  SPLIT_CHARACTER(FAULT, "A character, base64 quantum or shift is cut between words or sections."),
  MALFORMED_WORD(FAULT, "An encoded word breaks the rules, but only one text can be meant."),
  BROKEN_WORD(LEFT, "An encoded word cannot be decoded."),
  ENCODED_TWICE(
      LEFT,
      "Decoded text holds another encoded word, or UTF-8 that was read as windows-1252.",
      "The text of %,d field%s was encoded twice; --fix mojibake mends that.",
      "The text of %,d field%s was encoded twice; --fix mojibake mends that."),
  GLUED_WORD(FAULT, "An encoded word is not set off by whitespace."),
  QUOTED_WORD(FAULT, "An encoded word stands inside quotes."),
  UNSAFE_WORD(FAULT, "A Q word holds a character that is syntax in a name or comment."),
  WORD_TOO_LONG(FORM, "An encoded word is over 75 characters, or its line over 76."),
  PADDED_WORD(FORM, "A padded B word is followed by another, which some readers then drop."),
  SPLIT_NAME(FORM, "A name that fits one encoded word is cut into several."),
  ENCODED_TEXT(FORM, "Text is encoded, and the profile asks for raw UTF-8."),
  CONTROL_CHARACTER(
      FAULT, "Text holds a raw control, a byte-order mark, or an encoded CR, LF or NUL."),
  MOJIBAKE(FAULT, "A word was encoded again, or UTF-8 was after it was read as windows-1252."),
  NOT_NFC(ON_REQUEST, "Text is not in Unicode normalization form C."),
  LINE_TOO_LONG(FAULT, "A line is over 998 bytes."),
  OBSOLETE_WHITESPACE(
      FAULT, "Whitespace stands before the colon, or alone on a continuation line."),

  UNQUOTED_NAME(FAULT, "A name holds special characters outside quotes."),
  EMPTY_LIST_ITEM(FAULT, "An address list has an empty item."),
  ADDRESS_SYNTAX(FAULT, "An address has obsolete or faulty syntax around it, with one reading."),
  AMBIGUOUS_COMMA(LEFT, "A comma may be part of a name or may separate two addresses."),
  WORD_IN_ADDRESS(LEFT, "An encoded word stands in an address, or in place of one."),
  NON_ASCII_ADDRESS(LEFT, "An address holds characters outside ASCII."),
  MALFORMED_ADDRESS(LEFT, "An address has no single reading."),

  PARAMETER_SYNTAX(FAULT, "A parameter lacks quotes or a separator, or is empty."),
  WORD_IN_PARAMETER(FAULT, "A parameter is written with encoded words instead of RFC 2231."),
  MALFORMED_SECTIONS(
      FAULT, "An RFC 2231 value is out of order, repeated, quoted or badly escaped."),
  CONFLICTING_PARAMETER(FAULT, "A parameter has a plain and an RFC 2231 value that differ."),
  LEGACY_FILENAME(
      ON_REQUEST, "A name parameter is in RFC 2231 form, and encoded words were asked for."),
  MALFORMED_PARAMETER(LEFT, "A parameter has no single reading."),

  PROTECTED_FIELD(LEFT, "A field that never changes holds 8-bit bytes or an encoded word."),
  REPEATED_FIELD(LEFT, "A field that may occur once occurs again."),
  DUPLICATE_REMOVED(ON_REQUEST, "An identical repeat of a field that may occur once was removed."),
  MALFORMED_LINE(LEFT, "A line in a header is no field."),
  LINE_REPAIRED(ON_REQUEST, "A line that strict servers refuse in a header was put right."),
  ENCODED_PARAMETERS(ON_REQUEST, "Encoded words hid a type, a disposition or a whole parameter."),
  FIELD_DOWNGRADED(ON_REQUEST, "Bytes that may not stand in encoded words were made ASCII."),
  BODY_CHARSET(ON_REQUEST, "The bytes of a text part refute its charset, or need one."),
  DATE_NONSTANDARD(ON_REQUEST, "The date is not in the form of RFC 5322."),
  DATE_MISSING(ON_REQUEST, "The message has no Date field."),
  MESSAGE_ID_MISSING(ON_REQUEST, "The message has no Message-ID field."),
  SIGNED_KEPT(
      LEFT,
      "A field was left as it is because a signature covers it.",
      "Signatures keep %,d field%s from changing.",
      "Signatures keep %,d field%s from changing."),
  SIGNATURE_AFFECTED(
      NOTICE,
      "A field was mended although a signature covers it.",
      "%,d DKIM or ARC signature%s will no longer verify.\n"
          + "--signed keep leaves signed fields as they are.",
      "%,d DKIM or ARC signature%s would no longer verify.\n"
          + "--signed keep leaves signed fields as they are."),
  HEADER_TOO_LARGE(LEFT, "A header is over the size limit; the rest was copied unmended."),
  FIELD_TOO_LARGE(
      LEFT, "A field is over the limit that was set for fields, or would be once mended."),
  NESTING_TOO_DEEP(LEFT, "Parts are nested beyond the limit; the rest was copied unmended."),
  NOT_MAIL(LEFT, "The input does not begin with a mail header, and was copied as it is."),
  AMBIGUOUS_LINE_END(LEFT, "A bare CR or LF ends a field for some readers and not for others."),
  REUSED_BOUNDARY(
      LEFT, "A multipart has the boundary of one around it; both end at the first close."),

  FIELD_EDITED(ON_REQUEST, "A step of a route gave a field another text."),
  FIELD_REMOVED(ON_REQUEST, "A step of a route removed a field."),
  FIELD_ADDED(ON_REQUEST, "A step of a route added a field."),
  FIELD_NOT_EDITED(
      LEFT,
      "A step of a route could not change a field safely.",
      "%,d field%s could not be edited safely; the change record says why.",
      "%,d field%s could not be edited safely."),
  BYTES_REPLACED(ON_REQUEST, "A step of a route replaced the message, and these bytes differ."),
  CHANGE_NOT_RECORDED(
      LEFT,
      "A step of a route changed too much to record, so the message cannot be restored.",
      "%,d message%s changed too much to be restored; keep the source.",
      "%,d message%s would change too much to be restored."),
  ORIGINAL_FORWARDED(
      LEFT, "The gateway handed the message on unmended, since mending could have cost it.");

  private final String id;
  private final Severity severity;
  private final String description;
  private final String caution;
  private final String previewCaution;

  Code(Severity severity, String description) {
    this(severity, description, "", "");
  }

  /** Each caution is a format for the number of findings and a plural "s". */
  Code(Severity severity, String description, String caution, String previewCaution) {
    this.id = name().toLowerCase(Locale.ROOT).replace('_', '-');
    this.severity = severity;
    this.description = description;
    this.caution = caution;
    this.previewCaution = previewCaution;
  }

  /** Returns the name used in reports and change records, such as {@code raw-8bit}. */
  public String id() {
    return id;
  }

  /** Returns one sentence that says what was found. */
  public String description() {
    return description;
  }

  /** Returns what the finding means for its field. */
  public Severity severity() {
    return severity;
  }

  /**
   * Returns a warning for the end of a job's summary, if this code has consequences that a user
   * should not have to look up. Its wording may change.
   *
   * @param preview whether the job only says what would change
   */
  public Optional<String> caution(long count, boolean preview) {
    String format = preview ? previewCaution : caution;
    return format.isEmpty()
        ? Optional.empty()
        : Optional.of(String.format(Locale.ROOT, format, count, count == 1 ? "" : "s"));
  }
}
