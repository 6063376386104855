package dev.mailmend.codec;

import dev.mailmend.codec.internal.DecodeSettings;
import dev.mailmend.codec.internal.parameter.ParameterList;
import dev.mailmend.codec.internal.parameter.ParameterValue;
import dev.mailmend.codec.internal.parameter.ParameterWriter;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The value of a field such as Content-Type or Content-Disposition (RFC 2045 §5.1, RFC 2231).
 *
 * @param value what stands before the parameters, such as {@code text/plain}
 * @param parameters decoded texts by lower-case name, in order
 */
public record ParameterizedValue(String value, Map<String, String> parameters) {
  /** Copies the map, with its names in lower case. */
  public ParameterizedValue {
    Map<String, String> copy = new LinkedHashMap<>();
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      copy.put(parameter.getKey().toLowerCase(Locale.ROOT), parameter.getValue());
    }
    parameters = Collections.unmodifiableMap(copy);
  }

  /**
   * Parses any text. Sections are joined and decoded, and so are encoded words, except in {@code
   * boundary} and {@code charset}.
   */
  public static ParameterizedValue parse(String text) {
    ParameterList list = new ParameterList(FieldLines.unfold(text));
    Map<String, String> parameters = new LinkedHashMap<>();
    for (Map.Entry<String, ParameterValue> entry : list.byName().entrySet()) {
      DecodeSettings settings =
          ParameterList.isFixed(entry.getKey()) ? DecodeSettings.LITERAL : DecodeSettings.LENIENT;
      parameters.put(entry.getKey(), entry.getValue().read(new FieldTextReader(settings, text)));
    }
    return new ParameterizedValue(list.value(), parameters);
  }

  /** Returns the text of the parameter with this name, in any letter case. */
  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.get(name.toLowerCase(Locale.ROOT)));
  }

  /**
   * Returns the value in ASCII, with each parameter on a line of its own after a CRLF.
   *
   * @throws IllegalArgumentException if the value or a name is no token
   */
  public String format() {
    ParameterWriter writer =
        new ParameterWriter(FieldTextWriter.of(FieldTextWriter.OutputForm.SEVEN_BIT), "\r\n");
    requireAll(value.replace('/', '-'), CharClasses.TOKEN, "the value");
    StringBuilder out = new StringBuilder(value);
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      requireAll(parameter.getKey(), CharClasses.ATTRIBUTE, "a parameter's name");
      out.append(";\r\n ");
      out.append(writer.write(parameter.getKey(), parameter.getValue()));
    }
    return out.toString();
  }

  private static void requireAll(String text, int charClass, String what) {
    if (text.isEmpty() || !CharClasses.all(text, charClass)) {
      throw new IllegalArgumentException(
          what + " is empty or holds a character that is not allowed");
    }
  }
}
