package dev.mailmend.codec.internal.parameter;

import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.charset.Utf8Sequences;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import dev.mailmend.codec.internal.word.WordContext;

/** Writes one parameter: quoted where that will do, else by RFC 2231. */
public record ParameterWriter(FieldTextWriter writer, String lineEnd) {
  private static final int MAX_QUOTED = FieldTextWriter.MAX_UNBROKEN / 2;

  /** Returns {@code name=value}; the sections of a long value stand on lines of their own. */
  public CharSequence write(String name, String text) {
    boolean tooLong =
        writer.form() != OutputForm.DISPLAY
            && (text.length() > MAX_QUOTED || UnknownBytes.toBytes(text).length > MAX_QUOTED);
    return writer.needsWords(text) || tooLong
        ? extended(name, text)
        : name + "=" + FieldTextWriter.quote(UnknownBytes.release(text));
  }

  /** Returns the parameter as encoded words in quotes, which is all that older Outlook reads. */
  CharSequence writeAsWords(String name, String text) {
    TextBuilder words = new TextBuilder(2 * text.length());
    writer
        .words()
        .write(words, UnknownBytes.release(text), WordContext.PARAMETER, EncodedWord.MAX_LENGTH);
    CharSequence folded = LongText.map(words.text(), piece -> piece.replace(" ", lineEnd + " "));
    return TextBuilder.enclose(name + "=\"", folded, "\"");
  }

  private CharSequence extended(String name, String text) {
    byte[] bytes = UnknownBytes.toBytes(text);
    String prefix = (UnknownBytes.occurIn(text) ? UnknownBytes.LABEL : "UTF-8") + "''";
    TextBuilder out = new TextBuilder(3 * bytes.length + FieldLines.RECOMMENDED);
    StringBuilder section = new StringBuilder(FieldLines.RECOMMENDED + 4);
    boolean single =
        endOfSection(bytes, 0, name.length() + "*=".length() + prefix.length()) == bytes.length;
    int start = 0;
    for (int number = 0; start < bytes.length; number++) {
      String head = name + (single ? "*=" : "*" + number + "*=") + (number == 0 ? prefix : "");
      int end = endOfSection(bytes, start, head.length());
      section.setLength(0);
      section.append(number == 0 ? "" : ";" + lineEnd + " ").append(head);
      PercentEscapes.encode(section, bytes, start, end);
      out.append(section.toString());
      start = end;
    }
    return out.text();
  }

  /** Returns the end of as many whole characters as fit the line, at least one. */
  private static int endOfSection(byte[] bytes, int start, int used) {
    int room = FieldLines.RECOMMENDED - " ;".length() - used;
    int end = start;
    while (end < bytes.length) {
      int next = Utf8Sequences.endOfCharacter(bytes, end);
      for (int i = end; i < next; i++) {
        room -= PercentEscapes.length(bytes[i]);
      }
      if (room < 0 && end > start) {
        break;
      }
      end = next;
    }
    return end;
  }
}
