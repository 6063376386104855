package dev.mailmend.codec.internal;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Segment;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import dev.mailmend.codec.internal.word.WordContext;
import java.util.List;

/** Decodes and encodes one whole value by the grammar of its class. */
public final class FieldValues {
  private FieldValues() {}

  /** Returns what the reader's value says, on one line; names stay quoted where they must be. */
  public static String decode(FieldClass fieldClass, FieldTextReader reader) {
    if (isText(fieldClass)) {
      return reader.read(CharClasses.trim(reader.source().text()), WordContext.TEXT);
    }
    String value =
        new ValueRewriter(reader, FieldTextWriter.of(OutputForm.DISPLAY), 0, "\n")
            .apply(fieldClass)
            .toString();
    return CharClasses.trim(FieldLines.unfold(value));
  }

  public static List<Segment> segments(FieldClass fieldClass, FieldTextReader reader) {
    List<Segment> segments = reader.recordSegments();
    decode(fieldClass, reader);
    return List.copyOf(segments);
  }

  /**
   * Returns the literal reader's value encoded, and folded to follow the name, a colon and a space.
   *
   * @throws IllegalArgumentException if text that needs encoding stands where none is allowed
   */
  public static String encode(
      FieldClass fieldClass,
      String name,
      FieldTextReader reader,
      FieldTextWriter writer,
      String lineEnd) {
    String text = reader.source().text();
    String value;
    if (isText(fieldClass)) {
      value = writer.text(text, name.length() + 2);
    } else {
      FieldLines.requireOneLine(text);
      ValueRewriter rewrite = new ValueRewriter(reader, writer, name.length() + 2, lineEnd);
      rewrite.setLongLines(false, text.length() > FieldTextWriter.MAX_UNBROKEN);
      value = CharClasses.trim(rewrite.apply(fieldClass).toString());
      if (rewrite.keptNonAscii() && writer.form() == OutputForm.SEVEN_BIT) {
        List<FindingLog.LoggedFinding> findings = reader.findings().all();
        String why =
            findings.isEmpty()
                ? "No encoded word may stand in this field."
                : findings.get(0).code().description();
        throw new IllegalArgumentException("cannot encode " + name + " as ASCII: " + why);
      }
    }
    int limit = writer.form() == OutputForm.SEVEN_BIT ? FieldLines.RECOMMENDED : FieldLines.MAX / 3;
    return FieldLines.foldAfterSpace(value, name.length() + 2, limit, !isText(fieldClass), lineEnd);
  }

  public static boolean isText(FieldClass fieldClass) {
    return fieldClass == FieldClass.TEXT || fieldClass == FieldClass.UNKNOWN;
  }
}
