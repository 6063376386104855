package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Profile;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Mends fields that are written with one character for each byte. */
final class Fields {
  private static final Pattern WORD = Pattern.compile("=\\?([^?\\s]+)\\?[bBqQ]\\?[^?\\s]*\\?=");
  private static final Pattern ESCAPE = Pattern.compile("\\\\x(\\p{XDigit}{2})");

  private Fields() {}

  /** Takes options as the command line spells them. */
  static FieldMender mender(String options) {
    Profile profile =
        options.contains("utf8")
            ? Profile.UTF8
            : options.contains("minimal") ? Profile.MINIMAL : Profile.NORMALISE;
    List<Charset> assumed =
        options.contains("koi8-r") ? List.of(Charset.forName("koi8-r")) : List.of();
    return new FieldMender(
        new FieldSettings(
            profile,
            assumed,
            !options.contains("guess off"),
            options.contains("legacy"),
            options.contains("mojibake"),
            options.contains("nfc"),
            Map.of()));
  }

  /** Mends the first field as the walker does, with the rest of the header as evidence. */
  static FieldResult result(FieldMender mender, String field, String rest) {
    byte[] bytes = (field + rest).getBytes(ISO_8859_1);
    var fieldClass = mender.classify(bytes, 0, field.indexOf(':'));
    FieldResult result =
        mender.mend(fieldClass, field.getBytes(ISO_8859_1), CharsetEvidence.of(bytes), false);
    if (FieldScreen.isSound(fieldClass, bytes, 0, field.length())) {
      assertThat(result.bytes()).as("the screen passed %s", field).isNull();
    }
    return result;
  }

  static String mend(FieldMender mender, String field, String rest) {
    FieldBytes mended = result(mender, field, rest).bytes();
    return mended == null ? field : HeldFields.text(mended).toString();
  }

  static String mend(FieldMender mender, String field) {
    return mend(mender, field, "");
  }

  static String valueOf(String field) {
    return field.substring(field.indexOf(':') + 1).replace("\r\n", "").trim();
  }

  /** Reads {@code \xNN} as a byte and {@code ⏎} as CRLF, and ends the line. */
  static String unescape(String field) {
    return ESCAPE
            .matcher(field)
            .replaceAll(m -> Character.toString(Integer.parseInt(m.group(1), 16)))
            .replace("⏎", "\r\n")
        + "\r\n";
  }

  static void assertNormalForm(String field) {
    for (String line : field.split("\r\n", -1)) {
      assertThat(line).matches("[\t -~]{0,998}");
      WORD.matcher(line)
          .results()
          .forEach(
              word -> {
                assertThat(word.group(1)).isEqualToIgnoringCase("utf-8");
                assertThat(line).hasSizeLessThanOrEqualTo(76);
              });
    }
  }
}
