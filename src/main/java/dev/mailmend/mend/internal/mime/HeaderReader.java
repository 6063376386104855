package dev.mailmend.mend.internal.mime;

import static dev.mailmend.codec.Syntax.isWhitespace;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldClassTable;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.mend.internal.mime.MimeEntity.Role;
import java.io.IOException;
import java.util.List;

/** Finds the fields of one header, and tells a header from text that only looks like one. */
final class HeaderReader {
  private static final int MAX_STRAY = 16 << 10;
  private static final int MAX_LAST_STRAY_LINES = 3;
  private static final int NAMES_AFTER_STRAY_START = 2;

  private final MessageBuffer buffer;
  private final byte newline;
  private final boolean repairing;

  /**
   * Whether the field that {@link #endOfField} read last is {@linkplain ScannedHeader#isPlain
   * plain}.
   */
  private boolean plain;

  HeaderReader(MessageBuffer buffer, byte newline, boolean repairing) {
    this.buffer = buffer;
    this.newline = newline;
    this.repairing = repairing;
  }

  /** Reads the header at an index. One that must not be mended comes back empty, with a finding. */
  ScannedHeader read(int start, Role role, List<StructureFinding> findings) throws IOException {
    ScannedHeader header =
        new ScannedHeader(buffer, newline, role == Role.PART ? start : skipEnvelope(start));
    if (!(repairing ? readLinesToRepair(header, role) : readFields(header, role))) {
      findings.add(new StructureFinding(Code.HEADER_TOO_LARGE, "the limit is 8 MiB"));
      return new ScannedHeader(buffer, newline, start);
    }
    if (role != Role.PART && !isMail(header)) {
      findings.add(new StructureFinding(Code.NOT_MAIL, whyNoMail(header.start(0))));
      return new ScannedHeader(buffer, newline, start);
    }
    int end = header.end();
    // RFC 2046 §5.1.1 lets a part end without a blank line.
    boolean endsPart = role != Role.MESSAGE && buffer.hasHyphens(end);
    if (buffer.has(end) && skipBlankLine(end) == end && !endsPart) {
      findings.add(
          new StructureFinding(Code.MALFORMED_LINE, "the header ends here, without a blank line"));
    }
    return header;
  }

  /** The index after the blank line at an index, or that index if the line is not blank. */
  int skipBlankLine(int start) throws IOException {
    int at = start;
    // A file that was converted to CRLF twice has two CRs.
    while (buffer.at(at) != newline && buffer.at(at) == '\r' && at < start + 2) {
      at++;
    }
    return buffer.at(at) == newline ? at + 1 : start;
  }

  /** Adds the fields, and tells whether they stay within the limit. */
  private boolean readFields(ScannedHeader header, Role role) throws IOException {
    int max = header.end() + FieldLines.MAX_HEADER;
    int at = header.end();
    while (buffer.has(at) && skipBlankLine(at) == at) {
      boolean hyphens = buffer.hasHyphens(at);
      int nameEnd = hyphens ? -1 : endOfName(at);
      KnownField name = nameEnd < 0 ? KnownField.STRAY : KnownField.of(buffer.bytes(), at, nameEnd);
      boolean strayed = at > header.end() || header.has(KnownField.STRAY);
      if (name != KnownField.STRAY && (!strayed || resumes(header, name, at, nameEnd))) {
        if (at > header.end()) {
          header.add(KnownField.STRAY, 0, false, at);
        }
        int nameLength = nameEnd - at;
        at = endOfField(at, max + 1);
        if (at > max) {
          return false;
        }
        header.add(name, nameLength, plain, at);
      } else if (role != Role.MESSAGE || (hyphens && header.has(KnownField.CONTENT_TYPE))) {
        break;
      } else {
        int giveUp = header.end() + MAX_STRAY;
        at = endOfField(at, giveUp);
        if (at == giveUp) {
          break;
        }
      }
    }
    return true;
  }

  /**
   * Does as {@link #readFields} for a header that is to be repaired. Each stray line is an entry of
   * its own, and a line that has only lost its fold is part of the field above it.
   */
  private boolean readLinesToRepair(ScannedHeader header, Role role) throws IOException {
    int max = header.end() + FieldLines.MAX_HEADER;
    int certain = header.end();
    for (int at = header.end(); buffer.has(at) && skipBlankLine(at) == at; at = header.end()) {
      int nameEnd = buffer.hasHyphens(at) ? -1 : endOfName(at);
      if (nameEnd < 0 && at >= certain && (certain = endOfStrayLines(header, role)) == at) {
        break;
      }
      KnownField name = nameEnd < 0 ? KnownField.STRAY : KnownField.of(buffer.bytes(), at, nameEnd);
      int end = endOfField(at, max + 1);
      boolean isPlain = plain && nameEnd >= 0;
      while (end <= max && hasLostFold(name, end)) {
        end = endOfField(end, max + 1);
        isPlain = false;
      }
      if (end > max) {
        return false;
      }
      header.add(name, Math.max(0, nameEnd - at), isPlain, end);
    }
    return true;
  }

  /**
   * Returns how far the stray line after the last field, and those below it, belong to the header.
   * Up to a usual field they do. Above the blank line of a message a few of them do, unless they
   * end as a greeting does. Any others are a body that lacks its blank line.
   */
  private int endOfStrayLines(ScannedHeader header, Role role) throws IOException {
    int giveUp = header.end() + MAX_STRAY;
    boolean mayBeDelimiter = role != Role.MESSAGE || header.has(KnownField.CONTENT_TYPE);
    int strays = 0;
    for (int at = header.end(); at < giveUp && buffer.has(at); at = endOfField(at, giveUp)) {
      boolean hyphens = buffer.hasHyphens(at);
      int nameEnd = hyphens ? -1 : endOfName(at);
      if (skipBlankLine(at) > at) {
        boolean few = role != Role.PART && strays <= MAX_LAST_STRAY_LINES;
        return few && lastVisibleBefore(at) != ',' ? at : header.end();
      } else if (hyphens && mayBeDelimiter) {
        break;
      } else if (nameEnd < 0) {
        strays++;
      } else if (role == Role.PART
          ? buffer.startsWith(at, "Content-")
          : resumes(header, KnownField.of(buffer.bytes(), at, nameEnd), at, nameEnd)) {
        return at;
      }
    }
    return header.end();
  }

  /** Tells whether the line at an index is no field, and plainly goes on with the one above. */
  private boolean hasLostFold(KnownField above, int line) throws IOException {
    if (above == KnownField.SUBJECT) {
      return buffer.startsWith(line, "=?") && endOfName(line) < 0;
    } else if (above != KnownField.CONTENT_TYPE && above != KnownField.CONTENT_DISPOSITION) {
      return false;
    }
    int at = line;
    while (at < line + FieldLines.MAX && CharClasses.is(buffer.at(at), CharClasses.TOKEN)) {
      at++;
    }
    return Character.isLetter(buffer.at(line))
        && buffer.at(at) == '='
        && lastVisibleBefore(line) == ';'
        && endOfName(line) < 0;
  }

  private int lastVisibleBefore(int index) throws IOException {
    int at = index - 1;
    while (at > 0 && CharClasses.isSpace(buffer.at(at))) {
      at--;
    }
    return buffer.at(at);
  }

  /**
   * Tells whether a line below a stray one is a field. It may be body text that lacks its blank
   * line, so only a usual mail field counts, and no repeat, as in a quoted header.
   */
  private boolean resumes(ScannedHeader header, KnownField name, int start, int nameEnd)
      throws IOException {
    return name.isSingleUse() ? !header.has(name) : isMailName(start, nameEnd);
  }

  private boolean isMailName(int start, int end) throws IOException {
    return FieldClassTable.STANDARD.classify(buffer.bytes(), start, end) != FieldClass.UNKNOWN
        || buffer.startsWith(start, "X-")
        || buffer.startsWith(start, "x-")
        || buffer.startsWith(start, "Content-");
  }

  private boolean isMail(ScannedHeader header) throws IOException {
    if (header.size() > 0 && header.name(0) == KnownField.STRAY) {
      int start = header.start(0);
      int end = header.end(0);
      boolean oneTextLine =
          endOfField(start, end) == end && buffer.endOfLine((byte) 0, start, end) == end;
      return oneTextLine && header.knownNames() >= NAMES_AFTER_STRAY_START;
    }
    boolean mail = header.knownNames() > 0;
    for (int field = 0; !mail && field < header.size(); field++) {
      mail =
          header.name(field) != KnownField.STRAY
              && isMailName(header.start(field), header.nameEnd(field));
    }
    return mail;
  }

  private String whyNoMail(int start) throws IOException {
    if (!buffer.has(start)) {
      return "it is empty";
    }
    if (skipBlankLine(start) > start) {
      return "it begins with a blank line, so readers take all of it for the body";
    }
    boolean wide =
        buffer.startsWith(start, "\u00ff\u00fe")
            || buffer.startsWith(start, "\u00fe\u00ff")
            || isWideLetter(start, start + 1)
            || isWideLetter(start + 1, start);
    return wide ? "it is UTF-16 text; save it as UTF-8" : "it has no header fields";
  }

  private boolean isWideLetter(int letter, int zero) throws IOException {
    return Character.isLetter(buffer.at(letter))
        && buffer.at(zero) == 0
        && buffer.at(zero + 2) == 0;
  }

  /** Skips what a file may have above the header: a byte-order mark, and an mbox From line. */
  private int skipEnvelope(int start) throws IOException {
    int at =
        buffer.startsWith(start, ScannedHeader.BYTE_ORDER_MARK)
            ? start + ScannedHeader.BYTE_ORDER_MARK.length()
            : start;
    boolean fromLine = buffer.startsWith(at, "From ") && endOfName(at) < 0;
    return fromLine ? buffer.endOfLine(newline, at, at + MAX_STRAY) : at;
  }

  /** The end of the field name at an index, or -1 if no colon follows (RFC 5322 §2.2, §4.5). */
  private int endOfName(int start) throws IOException {
    int max = start + FieldLines.MAX;
    int end = buffer.endOfName(start, max);
    int colon = end;
    while (colon < max && isWhitespace(buffer.at(colon))) {
      colon++;
    }
    return end > start && buffer.at(colon) == ':' ? end : -1;
  }

  private int endOfField(int start, int max) throws IOException {
    plain = true;
    int line = start;
    int at = start;
    while ((at = buffer.endOfOrdinary(at, max)) < max && buffer.has(at)) {
      int b = buffer.at(at++);
      if (b == newline) {
        if (!isWhitespace(buffer.at(at))) {
          break;
        }
        plain &= at - line <= FieldLines.MAX;
        line = at;
        while (at < max && isWhitespace(buffer.at(at))) {
          at++;
        }
        plain &= buffer.at(at) > ' ';
      } else if (b == '?') {
        plain &= at - start < 2 || lastVisibleBefore(at - 1) != '=';
      } else {
        plain &= b == '\t' || (b == '\r' && buffer.at(at) == '\n');
      }
    }
    plain &= at - line <= FieldLines.MAX;
    return at;
  }
}
