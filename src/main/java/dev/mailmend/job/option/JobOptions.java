package dev.mailmend.job.option;

import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.store.registry.Providers;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** All the options of a job, with those that the stores declare. */
public final class JobOptions {
  public static final List<Option<?>> ALL =
      Stream.of(
              Option.declaredIn(
                  TransferOptions.class,
                  MendOptions.class,
                  SelectionOptions.class,
                  PacingOptions.class,
                  AccessOptions.class),
              Providers.options(),
              AccessOptions.SOURCE.login(),
              AccessOptions.DEST.login())
          .flatMap(List::stream)
          .toList();

  private JobOptions() {}

  /** Returns the option with this name, if a job of a list may have it. */
  public static Optional<Option<?>> ofListedJob(String name) {
    return ALL.stream()
        .filter(option -> option.isTakenBy(OptionUse.JOB_LIST) && option.name().equals(name))
        .findFirst();
  }
}
