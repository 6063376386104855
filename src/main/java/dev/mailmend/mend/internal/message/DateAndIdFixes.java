package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.MailDate;
import dev.mailmend.codec.MessageIds;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The opt-in repairs of a message's Date and Message-ID. */
final class DateAndIdFixes {
  private static final String ID_DOMAIN = "mailmend.invalid";

  /** How much of the body tells two messages with equal headers apart. */
  private static final int ID_BODY_BYTES = 512 << 10;

  private DateAndIdFixes() {}

  /** Writes a Date field in the standard form, if it is not in it and can be read. */
  static FieldChange date(
      ScannedHeader header, int field, FieldChange change, FieldChangePlanner changes)
      throws IOException {
    String value = change.value();
    if (MailDate.isStandard(value)) {
      return change;
    }
    Code code = value.isEmpty() ? Code.DATE_MISSING : Code.DATE_NONSTANDARD;
    Optional<MailDate> date = value.isEmpty() ? oldestReceived(header, changes) : read(value);
    if (date.isEmpty()) {
      return change.reporting(code, "no date can be read");
    }
    String end = LineEndStyle.isEnded(header, field) ? LineEndStyle.of(header, field).text() : "";
    return change.mending(code, field(change.name(), date.get().format(), end));
  }

  /** Returns the fields to add, each with the line end of the header's first field. */
  static List<FieldChange> missingFields(
      ScannedHeader header, Set<Fix> fixes, FieldChangePlanner changes) throws IOException {
    List<FieldChange> missing = new ArrayList<>();
    String end = LineEndStyle.of(header, 0).text();
    if (fixes.contains(Fix.DATES) && !header.has(KnownField.DATE)) {
      FieldChange date = new FieldChange("Date", FieldChange.NOTHING);
      Optional<MailDate> received = oldestReceived(header, changes);
      missing.add(
          received.isEmpty()
              ? date.reporting(Code.DATE_MISSING, "no Received field has a date")
              : date.mending(Code.DATE_MISSING, field(date.name(), received.get().format(), end)));
    }
    if (fixes.contains(Fix.MESSAGE_ID) && !header.has(KnownField.MESSAGE_ID)) {
      FieldChange id = new FieldChange("Message-ID", FieldChange.NOTHING);
      String value = MessageIds.format(List.of(MessageIds.derive(identity(header), ID_DOMAIN)));
      missing.add(id.mending(Code.MESSAGE_ID_MISSING, field(id.name(), value, end)));
    }
    return missing;
  }

  /** Each hop adds its Received on top, with the date after a semicolon (RFC 5322 §3.6.7). */
  private static Optional<MailDate> oldestReceived(ScannedHeader header, FieldChangePlanner changes)
      throws IOException {
    Optional<MailDate> date = Optional.empty();
    for (int field = header.size() - 1; field >= 0 && date.isEmpty(); field--) {
      if (header.name(field) == KnownField.RECEIVED) {
        date = ofReceived(header.value(field));
        // A second run sees the repaired field, and must find no date that this one missed.
        date =
            date.isEmpty() && !header.isPlain(field)
                ? ofReceived(changes.mendedValue(field))
                : date;
      }
    }
    return date;
  }

  private static Optional<MailDate> ofReceived(String value) {
    int semicolon = value.lastIndexOf(';');
    return semicolon < 0 ? Optional.empty() : read(value.substring(semicolon + 1));
  }

  /** The digits of an encoded word outside a comment, as in "UTF-8", could pass for a day. */
  private static Optional<MailDate> read(String date) {
    FieldTokens tokens = new FieldTokens(date, CharClasses.DOT_ATEXT);
    boolean word = tokens.withoutCfws(0, tokens.size()).contains("=?");
    return word ? Optional.empty() : MailDate.parse(date);
  }

  /**
   * Returns the seed of a new Message-ID: the header and the start of the body, without the line
   * ends and fields that stores change.
   */
  private static byte[] identity(ScannedHeader header) throws IOException {
    ByteArrayOutputStream identity = new ByteArrayOutputStream();
    for (int field = 0; field < header.size(); field++) {
      if (!KnownField.isWrittenByStores(header.spelling(field))) {
        copyText(header.bytes(), header.start(field), header.end(field), identity);
      }
    }
    // Three bytes for each byte of text suffice even if every line is one character and CRLF.
    int end = header.lookAhead(3 * ID_BODY_BYTES);
    copyText(header.bytes(), header.end(), end, identity);
    return identity.toByteArray();
  }

  private static void copyText(byte[] bytes, int from, int to, ByteArrayOutputStream out) {
    byte[] text = new byte[Math.min(to - from, ID_BODY_BYTES)];
    int length = 0;
    for (int at = from; at < to && length < text.length; at++) {
      if (bytes[at] != '\r' && bytes[at] != '\n') {
        text[length++] = bytes[at];
      }
    }
    out.write(text, 0, length);
  }

  private static byte[] field(String name, String value, String end) {
    return (name + ": " + value + end).getBytes(ISO_8859_1);
  }
}
