package dev.mailmend.mend.internal.mime;

import dev.mailmend.codec.ParameterizedValue;
import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.parameter.HiddenParameters;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.word.FieldTextReader;
import java.util.Locale;

/**
 * What a header says of the body after it.
 *
 * @param boundary one character for each byte; empty unless the body is a multipart
 */
public record BodyType(Kind kind, String boundary) {
  /** A delimiter line is at most 998 bytes, with four hyphens. */
  static final int MAX_BOUNDARY = 994;

  static final BodyType OPAQUE = new BodyType(Kind.OPAQUE, "");
  static final BodyType MESSAGE = new BodyType(Kind.MESSAGE, "");
  private static final BodyType TEXT = new BodyType(Kind.TEXT, "");

  public enum Kind {
    OPAQUE,
    TEXT,
    MESSAGE,
    MULTIPART,
    /** A multipart whose parts are messages by default (RFC 2046 §5.1.5). */
    DIGEST,
    /** A multipart that is signed or encrypted (RFC 1847). */
    SEALED
  }

  /** Whether there are headers in the body. */
  public boolean holdsEntities() {
    return kind != Kind.OPAQUE && kind != Kind.TEXT;
  }

  /**
   * Reads Content-Type and Content-Transfer-Encoding.
   *
   * @param implied the body of an entity that has no Content-Type
   * @param opening whether {@link HiddenParameters} count
   */
  static BodyType of(ScannedHeader header, BodyType implied, boolean opening) {
    int field = header.find(KnownField.CONTENT_TYPE, 0);
    BodyType body = field < 0 ? implied : declaredBy(header, field, opening);
    while (header.repeated().contains(KnownField.CONTENT_TYPE)
        && (field = header.find(KnownField.CONTENT_TYPE, field + 1)) >= 0) {
      BodyType other = declaredBy(header, field, opening);
      // Readers differ on which Content-Type wins, so a body with two structures is not entered.
      if (other.kind != body.kind || !other.boundary.equals(body.boundary)) {
        return OPAQUE;
      }
    }
    return body.kind == Kind.MESSAGE && isEncoded(header) ? OPAQUE : body;
  }

  private static BodyType declaredBy(ScannedHeader header, int field, boolean opening) {
    if (opening && !header.isPlain(field)) {
      String value = header.value(field).replace('\0', ' ');
      String opened = HiddenParameters.open(new FieldTextReader(DecodeSettings.LENIENT, value));
      return parse(ParameterizedValue.parse(opened == null ? value : opened));
    }
    int at = header.valueStart(field);
    while (at < header.end(field) - 1 && CharClasses.isSpace(header.bytes()[at])) {
      at++;
    }
    // Most types are told by their first letter, without making a String.
    return switch (at < header.end(field) ? header.bytes()[at] : 0) {
      case 't', 'T' -> TEXT;
      case 'm', 'M', '(' -> parse(ParameterizedValue.parse(header.value(field)));
      default -> OPAQUE;
    };
  }

  private static BodyType parse(ParameterizedValue contentType) {
    String type = contentType.value().toLowerCase(Locale.ROOT);
    return switch (type) {
      case "message/rfc822", "message/global", "message/news" -> MESSAGE;
      case "multipart/signed", "multipart/encrypted" -> multipart(Kind.SEALED, contentType);
      case "multipart/digest" -> multipart(Kind.DIGEST, contentType);
      default ->
          type.startsWith("multipart/")
              ? multipart(Kind.MULTIPART, contentType)
              : type.startsWith("text/") ? TEXT : OPAQUE;
    };
  }

  private static BodyType multipart(Kind kind, ParameterizedValue contentType) {
    String boundary = contentType.parameter("boundary").orElse("").stripTrailing();
    return boundary.isEmpty() || boundary.length() > MAX_BOUNDARY
        ? OPAQUE
        : new BodyType(kind, boundary);
  }

  private static boolean isEncoded(ScannedHeader header) {
    int field = header.find(KnownField.CONTENT_TRANSFER_ENCODING, 0);
    String encoding = field < 0 ? "" : header.value(field).toLowerCase(Locale.ROOT);
    return !(encoding.isEmpty() || encoding.contains("bit") || encoding.startsWith("binary"));
  }
}
