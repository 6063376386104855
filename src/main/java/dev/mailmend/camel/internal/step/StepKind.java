package dev.mailmend.camel.internal.step;

import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.store.registry.Providers;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The steps that may follow {@code mailmend:}. */
public enum StepKind {
  NORMALISE(OptionUse.NORMALISE_URI),
  FIELDS(OptionUse.FIELDS_URI),
  DECODE(OptionUse.DECODE_URI),
  ENCODE(OptionUse.ENCODE_URI);

  private final OptionUse use;

  StepKind(OptionUse use) {
    this.use = use;
  }

  static StepKind named(String name) {
    return Stream.of(values())
        .filter(step -> step.word().equals(name.replace("normalize", "normalise")))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no mailmend:"
                        + name
                        + "; use "
                        + Providers.oneOf(Stream.of(values()).map(StepKind::word))));
  }

  /** Returns the steps that take the option, as in "mailmend:decode or mailmend:encode". */
  public static String taking(Option<?> option) {
    return Providers.oneOf(
        Stream.of(values()).filter(step -> option.isTakenBy(step.use)).map(StepKind::uri));
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  String uri() {
    return "mailmend:" + word();
  }

  Optional<String> whyUnused(Option<?> option) {
    return option.isTakenBy(use) ? Optional.empty() : Optional.of("it is for " + taking(option));
  }
}
