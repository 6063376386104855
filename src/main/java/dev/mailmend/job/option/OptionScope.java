package dev.mailmend.job.option;

import dev.mailmend.io.StoreException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.option.OptionUse;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.Providers;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells which of the options of an endpoint's URI a kind of store can use. */
public final class OptionScope {
  private OptionScope() {}

  /** Returns why no store of this kind uses the option on either side, or empty if one does. */
  public static Optional<String> whyUnused(Option<?> option, StoreProvider kind) {
    boolean inTransit = kind.traits().contains(StoreTrait.IN_TRANSIT);
    if (Providers.options().contains(option) && !kind.options().contains(option)) {
      return onlyFor(Providers.ALL.stream().filter(other -> other.options().contains(option)));
    } else if (option.group() == OptionGroup.SENDING && !inTransit) {
      return onlyFor(Providers.with(StoreTrait.IN_TRANSIT));
    } else if ((isForLogin(option) || option.group() == OptionGroup.CONNECTION)
        && kind instanceof LocalProvider) {
      return Optional.of("it is for a server, and this store lies in files");
    } else if (inTransit && !option.isTakenBy(OptionUse.DEST_URI) && !isForLogin(option)) {
      return Optional.of("it is for a source, and this store is a destination only");
    } else if (option == PacingOptions.POLL && kind.traits().contains(StoreTrait.DROP_DIRECTORY)) {
      return Optional.of("a drop directory takes each file as it appears");
    } else if (option == PacingOptions.POLL || option == PacingOptions.WATCH) {
      return whyUnwatchable(kind);
    }
    return Optional.empty();
  }

  /** Whether only a location that names a user has a use for the option. */
  public static boolean isForLogin(Option<?> option) {
    return option.group() == OptionGroup.SOURCE_LOGIN
        || option.group() == OptionGroup.DEST_LOGIN
        || option == AccessOptions.OAUTH2;
  }

  private static Optional<String> onlyFor(Stream<StoreProvider> kinds) {
    return Optional.of(
        "it is only for " + Providers.oneOf(kinds.flatMap(kind -> kind.schemes().stream())));
  }

  private static Optional<String> whyUnwatchable(StoreProvider kind) {
    try {
      kind.requireWatchable();
      return Optional.empty();
    } catch (StoreException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }
}
