package dev.mailmend.mend.internal.field;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.mend.Profile;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;

/**
 * The options that bear on single fields.
 *
 * @param assumedCharsets tried in order on unlabelled bytes that are not UTF-8
 * @param guess whether the message's evidence is weighed when none of those fits
 * @param legacyFilenames whether Content-Type's name is written as encoded words
 * @param mojibake whether UTF-8 that was read as windows-1252 and encoded again is repaired
 * @param nfc whether text is brought into Unicode normalization form C
 * @param fieldClasses the user's classes by field name, in any letter case
 */
public record FieldSettings(
    Profile profile,
    List<Charset> assumedCharsets,
    boolean guess,
    boolean legacyFilenames,
    boolean mojibake,
    boolean nfc,
    Map<String, FieldClass> fieldClasses) {

  public FieldSettings {
    assumedCharsets = List.copyOf(assumedCharsets);
    fieldClasses = Map.copyOf(fieldClasses);
  }
}
