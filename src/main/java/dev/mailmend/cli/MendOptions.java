package dev.mailmend.cli;

import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.MendSettingParser;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that say how mail is mended, as a picocli mixin. */
final class MendOptions {
  static final String ASSUME_CHARSET =
      "Try these charsets, in order, on unlabelled bytes that are not UTF-8.";
  static final String GUESS = "Guess the charset of other unlabelled bytes (default: on).";
  static final String LEGACY_FILENAMES =
      "Write Content-Type's name as encoded words, for older Outlook.";

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec command;

  @Option(
      names = "--profile",
      paramLabel = "NAME",
      completionCandidates = Profiles.class,
      description =
          "normalise (default): faults and legacy charsets become 7-bit UTF-8 words;"
              + " minimal: only faults; utf8: raw UTF-8, for grep and indexers.")
  String profile = "normalise";

  @Option(
      names = "--signed",
      paramLabel = "keep|repair",
      completionCandidates = Policies.class,
      description =
          "Leave what DKIM or ARC signs (default for mail in transit),"
              + " or mend its faults (default for stored mail).")
  @Nullable String signed;

  @Option(names = "--assume-charset", paramLabel = "A,B", description = ASSUME_CHARSET)
  List<String> assumeCharset = new ArrayList<>();

  @Option(names = "--guess", paramLabel = "on|off", description = GUESS)
  String guess = "on";

  @Option(names = "--nested", description = "Mend attached messages too.")
  boolean nested;

  @Option(names = "--legacy-filenames", description = LEGACY_FILENAMES)
  boolean legacyFilenames;

  @Option(names = "--nfc", description = "Bring text into Unicode normalization form C.")
  boolean nfc;

  @Option(
      names = "--fix",
      paramLabel = "A,B",
      description = "Further repairs: dates, message-id, mojibake, duplicates.")
  List<String> fix = new ArrayList<>();

  @Option(
      names = "--field-class",
      paramLabel = "NAME=CLASS",
      description = "Read a field as text, addresses, phrase-list, phrase-before-id or parameters.")
  List<String> fieldClass = new ArrayList<>();

  @Option(names = "--exclude-field", paramLabel = "NAME", description = "Never change this field.")
  List<String> excludeField = new ArrayList<>();

  /** What the shell offers after {@code --profile}. */
  static final class Profiles implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return names(Profile.values());
    }
  }

  /** What it offers after {@code --signed}. */
  static final class Policies implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return names(Signed.values());
    }
  }

  private static Iterator<String> names(Enum<?>[] values) {
    return Arrays.stream(values).map(value -> value.name().toLowerCase(Locale.ROOT)).iterator();
  }

  /**
   * The mender that the options describe.
   *
   * @throws ParameterException for a bad value
   */
  Mender mender(Signed defaultSigned) {
    Mender.Builder builder =
        Mender.builder().nested(nested).legacyFilenames(legacyFilenames).nfc(nfc);
    apply(builder, "profile", profile);
    apply(builder, "signed", signed == null ? defaultSigned.name() : signed);
    apply(builder, "assume-charset", String.join(",", assumeCharset));
    apply(builder, "guess", guess);
    apply(builder, "fix", String.join(",", fix));
    apply(builder, "field-class", String.join(",", fieldClass));
    apply(builder, "exclude-field", String.join(",", excludeField));
    return builder.build();
  }

  /** The options that differ from the defaults, as a user would type them. */
  List<String> asOptions() {
    Map<String, String> values =
        new TreeMap<>(
            Map.of(
                "profile",
                    MendSettingParser.profile(profile) == Profile.NORMALISE
                        ? ""
                        : profile.toLowerCase(Locale.ROOT),
                "signed", signed == null ? "" : signed.toLowerCase(Locale.ROOT),
                "guess", MendSettingParser.onOrOff(guess) ? "" : "off",
                "assume-charset", String.join(",", assumeCharset),
                "fix", String.join(",", fix),
                "field-class", String.join(",", fieldClass),
                "exclude-field", String.join(",", excludeField)));
    List<String> options = new ArrayList<>();
    values.forEach(
        (name, value) -> {
          if (!value.isEmpty()) {
            options.add("--" + name + " " + value);
          }
        });
    new TreeMap<>(Map.of("--nested", nested, "--legacy-filenames", legacyFilenames, "--nfc", nfc))
        .forEach(
            (name, given) -> {
              if (given) {
                options.add(name);
              }
            });
    return options;
  }

  private void apply(Mender.Builder builder, String key, String value) {
    try {
      MendSettingParser.apply(builder, key, value);
    } catch (IllegalArgumentException e) {
      CommandSpec spec = Objects.requireNonNull(command);
      throw new ParameterException(
          spec.commandLine(), "--" + key + ": " + e.getMessage(), e, spec.findOption(key), value);
    }
  }
}
