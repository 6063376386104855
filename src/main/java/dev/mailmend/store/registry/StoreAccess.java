package dev.mailmend.store.registry;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.ServerProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.disk.ReadingRules;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A location with its login and connection settings, which opens it as a source or a sink. */
public record StoreAccess(Location location, Access access) {

  public Source source(OptionValues options) throws IOException {
    return source(options, ReadingRules.USUAL);
  }

  public Source source(OptionValues options, ReadingRules rules) throws IOException {
    if (location instanceof Location.Remote remote) {
      return remote.provider().source(remote, access, options);
    }
    for (StoreProvider kind : Providers.ALL) {
      for (Option<?> option : kind.options()) {
        if (kind instanceof ServerProvider && options.isGiven(option)) {
          throw StoreException.usage(option + " is for a source on a server, not for " + location);
        }
      }
    }
    return LocalStores.source((Location.Local) location, options, rules);
  }

  /**
   * The store as a destination.
   *
   * @param folders those that will be written, on which a store's layout may depend
   * @param sending for mail in transit; without it, each message must bring its own envelope
   */
  public Sink sink(List<Folder> folders, @Nullable Sending sending) throws IOException {
    return location instanceof Location.Remote remote
        ? remote.provider().sink(remote, access, sending)
        : LocalStores.sink((Location.Local) location, folders);
  }

  public static boolean needsLogin(Location location) {
    return location instanceof Location.Remote remote && remote.user() != null;
  }

  /** Whether mail that goes here is sent on, not stored. */
  public boolean inTransit() {
    return location.is(StoreTrait.IN_TRANSIT);
  }
}
