package dev.mailmend.job.option;

import static dev.mailmend.option.OptionGroup.MENDING;
import static dev.mailmend.option.OptionUse.DECODE;
import static dev.mailmend.option.OptionUse.DECODE_URI;
import static dev.mailmend.option.OptionUse.ENCODE;
import static dev.mailmend.option.OptionUse.ENCODE_URI;
import static dev.mailmend.option.OptionUse.FIELDS_URI;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.ValueReaders;
import dev.mailmend.option.ValueReaders.OneOf;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The options that say how mail is mended. Like {@link ValueReaders}, they use no lambda. */
public final class MendOptions {

  public static final Option<Profile> PROFILE =
      Option.of(MENDING, "profile", "NAME", new OneOf<>(Profile.values()))
          .orElse("normalise")
          .alsoTakenBy(FIELDS_URI)
          .help(
              "normalise: faults and legacy charsets become 7-bit UTF-8 words; minimal: only faults; utf8: raw UTF-8, for grep and indexers.");

  public static final Option<Signed> SIGNED =
      Option.of(MENDING, "signed", "keep|repair", new OneOf<>(Signed.values()))
          .alsoTakenBy(FIELDS_URI)
          .help(
              "Leave what DKIM or ARC signs (default for mail in transit), or mend its faults (default for stored mail).");

  public static final Option<List<Charset>> ASSUME_CHARSET =
      Option.of(MENDING, "assume-charset", "A,B", new CharsetByLabel())
          .commaSeparated()
          .alsoTakenBy(DECODE, DECODE_URI, FIELDS_URI)
          .help("Try these charsets, in order, on unlabelled bytes that are not UTF-8.");

  public static final Option<Path> CORRECTIONS =
      Option.path(MENDING, "corrections", "FILE.csv")
          .fromQueue(Option.QueueRule.IF_ALLOWED)
          .help(
              "Read some messages in a charset that you name: a table with the columns match (a Message-ID, an address or @domain) and charset.");

  public static final Option<Boolean> GUESS =
      Option.of(MENDING, "guess", "on|off", ValueReaders.ON_OR_OFF)
          .orElse("on")
          .alsoTakenBy(DECODE, DECODE_URI, FIELDS_URI)
          .help("Guess the charset of other unlabelled bytes.");

  public static final Option<Boolean> NESTED =
      Option.flag(MENDING, "nested").help("Mend attached messages too.");

  public static final Option<Boolean> LEGACY_FILENAMES =
      Option.flag(MENDING, "legacy-filenames")
          .alsoTakenBy(ENCODE)
          .help("Write Content-Type's name as encoded words, for older Outlook.");

  public static final Option<Boolean> NFC =
      Option.flag(MENDING, "nfc").help("Bring text into Unicode normalization form C.");

  public static final Option<List<Fix>> FIX =
      Option.of(MENDING, "fix", "A,B", new OneOf<>(Fix.values()))
          .commaSeparated()
          .help(
              "Further repairs: dates, message-id, mojibake, duplicates, structure, body-charset.");

  public static final Option<List<Map.Entry<String, FieldClass>>> FIELD_CLASS =
      Option.of(MENDING, "field-class", "NAME=CLASS", new FieldWithClass())
          .commaSeparated()
          .alsoTakenBy(FIELDS_URI)
          .help("Read a field as text, addresses, phrase-list, phrase-before-id or parameters.");

  public static final Option<List<String>> EXCLUDE_FIELD =
      Option.of(MENDING, "exclude-field", "NAME", new CheckedFieldName())
          .commaSeparated()
          .alsoTakenBy(FIELDS_URI)
          .help("Never change this field.");

  public static final Option<String> FIELD =
      Option.of(MENDING, "field", "NAME", new CheckedFieldName())
          .orElse("Subject")
          .takenBy(DECODE, ENCODE, DECODE_URI, ENCODE_URI)
          .help("The field, which picks the grammar.");

  private MendOptions() {}

  /** Returns the mender that the options describe, with this rule unless --signed is given. */
  public static Mender mender(OptionValues options, Signed signed) throws IOException {
    Mender.Builder builder =
        Mender.builder()
            .profile(options.get(PROFILE))
            .signed(options.get(SIGNED, signed))
            .assumeCharsets(options.get(ASSUME_CHARSET))
            .guess(options.get(GUESS))
            .nested(options.get(NESTED))
            .legacyFilenames(options.get(LEGACY_FILENAMES))
            .nfc(options.get(NFC))
            .fix(options.get(FIX).toArray(new Fix[0]));
    for (Map.Entry<String, FieldClass> field : options.get(FIELD_CLASS)) {
      builder.field(field.getKey(), field.getValue());
    }
    for (String name : options.get(EXCLUDE_FIELD)) {
      builder.field(name, FieldClass.NEVER_CHANGED);
    }
    if (options.isGiven(CORRECTIONS)) {
      CorrectionsFile.addTo(builder, options.get(CORRECTIONS));
    }
    return builder.build();
  }

  static Charset charsetOf(String label) {
    Optional<Charset> charset = CharsetLabels.resolve(label);
    if (charset.isEmpty()) {
      throw new IllegalArgumentException(
          "'" + label + "' is no charset, such as windows-1252, koi8-r, shift_jis or gb18030");
    }
    return charset.get();
  }

  private static final class CharsetByLabel implements Function<String, Charset> {
    @Override
    public Charset apply(String label) {
      return charsetOf(label);
    }
  }

  /** Reads a field's name, which may have been typed with its colon. A mender knows what is one. */
  private static final class CheckedFieldName implements Function<String, String> {
    @Override
    public String apply(String text) {
      String name = text.endsWith(":") ? text.substring(0, text.length() - 1) : text;
      Mender.builder().field(name, FieldClass.NEVER_CHANGED);
      return name;
    }
  }

  private static final class FieldWithClass
      implements Function<String, Map.Entry<String, FieldClass>> {
    @Override
    public Map.Entry<String, FieldClass> apply(String text) {
      OneOf<FieldClass> classes = new OneOf<>(FieldClass.values());
      int equals = text.lastIndexOf('=');
      if (equals < 0) {
        throw new IllegalArgumentException(
            "'"
                + text
                + "' is not NAME=CLASS, with one of "
                + String.join(", ", classes.choices()));
      }
      String name = text.substring(0, equals).trim();
      FieldClass fieldClass = classes.apply(text.substring(equals + 1));
      // The builder refuses a class that would break the field's grammar.
      Mender.builder().field(name, fieldClass);
      return Map.entry(name, fieldClass);
    }
  }
}
