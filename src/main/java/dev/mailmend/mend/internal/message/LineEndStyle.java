package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.internal.field.HeldFields;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;

/** The ways in which a field's lines end. {@code FieldMender} handles only LF and CRLF. */
enum LineEndStyle {
  LF("\n"),
  CRLF("\r\n"),
  /** Classic Mac OS. */
  CR("\r"),
  /** A file that was converted to CRLF twice. */
  CRCRLF("\r\r\n");

  private final String text;

  LineEndStyle(String text) {
    this.text = text;
  }

  /** Returns a field's line end; a last field without one takes that of the field above it. */
  static LineEndStyle of(ScannedHeader header, int field) {
    if (header.newline() == '\r') {
      return CR;
    }
    byte[] bytes = header.bytes();
    int end = isEnded(header, field) ? header.end(field) : header.start(field);
    if (end - header.start(0) < 2 || bytes[end - 2] != '\r') {
      return LF;
    }
    return end - header.start(0) > 2 && bytes[end - 3] == '\r' ? CRCRLF : CRLF;
  }

  /**
   * Returns the line end for a new last line of a header; without fields, that of the text below.
   */
  static LineEndStyle below(ScannedHeader header) throws IOException {
    if (header.size() > 0) {
      return of(header, header.size() - 1);
    }
    int end = header.lookAhead(FieldLines.MAX + 2);
    String text = new String(header.bytes(), header.end(), end - header.end(), ISO_8859_1);
    return header.newline() == '\r'
        ? CR
        : text.startsWith("\r", text.indexOf('\n') - 1) ? CRLF : LF;
  }

  /** Whether a field has a line end, which the last one of a message may lack. */
  static boolean isEnded(ScannedHeader header, int field) {
    return header.bytes()[header.end(field) - 1] == header.newline();
  }

  String text() {
    return text;
  }

  /** Returns the field with LF in place of a line end that {@code FieldMender} cannot handle. */
  byte[] toUsual(byte[] field) {
    return isUsual()
        ? field
        : new String(field, ISO_8859_1).replace(text, "\n").getBytes(ISO_8859_1);
  }

  /** The reverse of {@link #toUsual}. */
  FieldBytes fromUsual(FieldBytes field) {
    if (isUsual()) {
      return field;
    }
    CharSequence usual = HeldFields.text(field);
    TextBuilder out = new TextBuilder(usual.length());
    int start = 0;
    for (int end; (end = LongText.indexOf(usual, '\n', start)) >= 0; start = end + 1) {
      out.append(usual, start, end > start && usual.charAt(end - 1) == '\r' ? end - 1 : end)
          .append(text);
    }
    return HeldFields.of(out.append(usual, start, usual.length()).text());
  }

  /**
   * Whether the field holds a foreign line end after which some readers see another field or the
   * body. Mending would make that part of this field's text.
   */
  boolean hidesLine(byte[] field) {
    for (int at = 0; at < field.length; at++) {
      boolean foreign = field[at] == (this == CR ? '\n' : '\r');
      if (foreign
          && (this == CR
              || ScannedHeader.isBlankCrLine(field, at, field.length)
              || startsField(field, at + 1))) {
        return true;
      }
    }
    return false;
  }

  private static boolean startsField(byte[] field, int start) {
    int at = start;
    while (at < field.length
        && field[at] != ':'
        && CharClasses.is(field[at], CharClasses.VISIBLE)) {
      at++;
    }
    return at > start && at < field.length && field[at] == ':';
  }

  private boolean isUsual() {
    return this == LF || this == CRLF;
  }
}
