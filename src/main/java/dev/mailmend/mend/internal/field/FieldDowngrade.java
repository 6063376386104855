package dev.mailmend.mend.internal.field;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.ParameterizedValue;
import dev.mailmend.codec.internal.parameter.PercentEscapes;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import dev.mailmend.codec.internal.word.WordContext;
import java.net.IDN;
import org.jspecify.annotations.Nullable;

/**
 * Writes in ASCII what mending leaves as it is: the 8-bit bytes in protected fields, in addresses
 * and in syntax with no single reading. Text goes into encoded words, and an id gets percent
 * escapes, which come out alike in every field that names it.
 */
final class FieldDowngrade {
  private static final FieldTextWriter WRITER = FieldTextWriter.of(OutputForm.SEVEN_BIT);

  private final FieldClass fieldClass;
  private final FieldTextReader reader;
  private final FieldTokens tokens;

  FieldDowngrade(FieldClass fieldClass, FieldTextReader reader) {
    this.fieldClass = fieldClass;
    this.reader = reader;
    this.tokens = new FieldTokens(reader.source().text(), CharClasses.DOT_ATEXT);
  }

  /** Returns the new value; its long lines are not yet folded. */
  String run() {
    if (fieldClass == FieldClass.PARAMETERS) {
      String value = reader.source().text();
      // A boundary must still match its delimiter lines.
      String boundary = ParameterizedValue.parse(value).parameter("boundary").orElse("");
      return CharClasses.isAscii(boundary) ? escaped(value) : value;
    }
    StringBuilder out = new StringBuilder();
    for (int from = 0, to; from < tokens.size(); from = to) {
      int idEnd = endOfId(from);
      to = idEnd > from ? idEnd : Math.max(from + 1, endOfText(from));
      String source = tokens.source(from, to);
      if (CharClasses.isAscii(source)) {
        out.append(source);
      } else if (idEnd > from) {
        append(out, fieldClass == FieldClass.ADDRESSES ? address(source) : escaped(source));
      } else {
        append(out, text(from, to));
      }
    }
    return out.toString();
  }

  /** Sets an encoded word off from what stands before it (RFC 2047 §5). */
  private static void append(StringBuilder out, String piece) {
    boolean spaced = !out.isEmpty() && CharClasses.isSpace(out.charAt(out.length() - 1));
    out.append(piece.startsWith("=?") && !spaced ? " " : "").append(piece);
  }

  /** Returns the end of the address, id or URL that starts at a token, or that token if none. */
  private int endOfId(int from) {
    if (tokens.is(from, '<')) {
      int end = from + 1;
      while (end < tokens.size() && !tokens.is(end, '<') && !tokens.is(end - 1, '>')) {
        end++;
      }
      return end;
    }
    return isWord(from) && tokens.is(from + 1, '@') && isWord(from + 2) ? from + 3 : from;
  }

  /** Returns the end of the words from a token on, with the whitespace between them. */
  private int endOfText(int from) {
    int end = from;
    for (int at = from; isWord(at) && endOfId(at) == at; ) {
      end = at + 1;
      at = tokens.is(end, Kind.SPACE) ? end + 1 : end;
    }
    return end;
  }

  private boolean isWord(int at) {
    return tokens.is(at, Kind.ATOM) || tokens.is(at, Kind.QUOTED) || tokens.is(at, Kind.WORD);
  }

  private String text(int from, int to) {
    if (tokens.is(from, Kind.COMMENT)) {
      return WRITER.comment(reader.read(tokens.content(from), WordContext.COMMENT)).toString();
    }
    return fieldClass == FieldClass.NEVER_CHANGED
        ? WRITER.text(reader.read(tokens.source(from, to), WordContext.TEXT), 0)
        : WRITER.phrase(reader.read(tokens.phrase(from, to), WordContext.PHRASE)).toString();
  }

  /**
   * A domain has an ASCII form. A local part has none, and any that we made up could be someone
   * else's, so such an address becomes the name of an empty group, to which nobody can reply.
   */
  private String address(String source) {
    int start = source.lastIndexOf('@') + 1;
    int end = source.length() - (source.endsWith(">") ? 1 : 0);
    if (start > 0 && CharClasses.isAscii(source.substring(0, start))) {
      String domain = asciiDomain(source.substring(start, end));
      if (domain != null) {
        return source.substring(0, start) + domain + source.substring(end);
      }
    }
    return WRITER.phrase(FieldLines.unfold(source)) + " :;";
  }

  /** Returns null if the domain would become another, as "ß" does "ss", or was only guessed. */
  private @Nullable String asciiDomain(String domain) {
    try {
      String ascii = IDN.toASCII(domain, IDN.USE_STD3_ASCII_RULES);
      return reader.source().isUtf8() && IDN.toUnicode(ascii).equalsIgnoreCase(domain)
          ? ascii
          : null;
    } catch (IllegalArgumentException noDomain) {
      return null;
    }
  }

  private String escaped(String source) {
    StringBuilder out = new StringBuilder();
    byte[] bytes = reader.source().bytesOf(source);
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] < 0) {
        PercentEscapes.encode(out, bytes, i, i + 1);
      } else {
        out.append((char) bytes[i]);
      }
    }
    return out.toString();
  }
}
