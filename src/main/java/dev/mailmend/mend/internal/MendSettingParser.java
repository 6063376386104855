package dev.mailmend.mend.internal;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.StringTokenizer;

/**
 * Reads mending settings as people type them: in any letter case, and lists with commas. A bad
 * value is an {@link IllegalArgumentException} that names the choices.
 */
public final class MendSettingParser {
  private MendSettingParser() {}

  /**
   * Applies one setting, and returns the builder.
   *
   * @param key the name of a command-line option without its hyphens in front, or in camel case
   * @param value for a switch, on or off
   */
  public static Mender.Builder apply(Mender.Builder builder, String key, String value) {
    return switch (key(key)) {
      case "profile" -> builder.profile(profile(value));
      case "signed" -> builder.signed(oneOf(Signed.values(), value));
      case "assumecharset" -> builder.assumeCharsets(charsets(value));
      case "guess" -> builder.guess(onOrOff(value));
      case "nested" -> builder.nested(onOrOff(value));
      case "legacyfilenames" -> builder.legacyFilenames(onOrOff(value));
      case "nfc" -> builder.nfc(onOrOff(value));
      case "fix" -> builder.fix(fixes(value));
      case "fieldclass" -> classifyFields(builder, value);
      case "excludefield" -> excludeFields(builder, value);
      default -> throw new IllegalArgumentException("there is no setting " + key);
    };
  }

  public static Profile profile(String text) {
    return key(text).equals("normalize") ? Profile.NORMALISE : oneOf(Profile.values(), text);
  }

  public static boolean onOrOff(String text) {
    return switch (key(text)) {
      case "on", "true", "yes" -> true;
      case "off", "false", "no" -> false;
      default -> throw new IllegalArgumentException("'" + text + "' is not one of on, off");
    };
  }

  private static Fix[] fixes(String list) {
    List<Fix> fixes = new ArrayList<>();
    for (String item : items(list)) {
      fixes.add(oneOf(Fix.values(), item));
    }
    return fixes.toArray(new Fix[0]);
  }

  public static List<Charset> charsets(String list) {
    List<Charset> charsets = new ArrayList<>();
    for (String label : items(list)) {
      Optional<Charset> charset = CharsetLabels.resolve(label);
      if (charset.isEmpty()) {
        throw new IllegalArgumentException(
            "'" + label + "' is no charset, such as windows-1252, koi8-r, shift_jis or gb18030");
      }
      charsets.add(charset.get());
    }
    return charsets;
  }

  /** Applies a list such as {@code X-Owner=addresses,X-Title=text}. */
  private static Mender.Builder classifyFields(Mender.Builder builder, String list) {
    for (String item : items(list)) {
      int equals = item.lastIndexOf('=');
      if (equals < 0) {
        throw new IllegalArgumentException(
            "'" + item + "' is not NAME=CLASS, with one of " + choices(FieldClass.values()));
      }
      builder.field(
          item.substring(0, equals).trim(), oneOf(FieldClass.values(), item.substring(equals + 1)));
    }
    return builder;
  }

  private static Mender.Builder excludeFields(Mender.Builder builder, String list) {
    for (String name : items(list)) {
      builder.field(name, FieldClass.NEVER_CHANGED);
    }
    return builder;
  }

  private static <E extends Enum<E>> E oneOf(E[] values, String text) {
    for (E value : values) {
      if (key(value.name()).equals(key(text))) {
        return value;
      }
    }
    throw new IllegalArgumentException("'" + text + "' is not one of " + choices(values));
  }

  private static String choices(Enum<?>[] values) {
    StringJoiner choices = new StringJoiner(", ");
    for (Enum<?> value : values) {
      choices.add(value.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    }
    return choices.toString();
  }

  private static String key(String text) {
    return text.trim().toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
  }

  private static List<String> items(String list) {
    List<String> items = new ArrayList<>();
    for (StringTokenizer tokens = new StringTokenizer(list, ","); tokens.hasMoreTokens(); ) {
      String item = tokens.nextToken().trim();
      if (!item.isEmpty()) {
        items.add(item);
      }
    }
    return items;
  }
}
