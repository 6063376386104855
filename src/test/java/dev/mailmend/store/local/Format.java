package dev.mailmend.store.local;

import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Location;
import dev.mailmend.store.registry.Detection;
import dev.mailmend.store.registry.Providers;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/** The kinds of local store, as a parameter of tests. */
public enum Format {
  EML,
  MBOX,
  MAILDIR;

  public String scheme() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Location.Local at(Path path) {
    return new Location.Local((LocalProvider) Providers.of(scheme()).orElseThrow(), path);
  }

  public static Optional<Format> detect(Path path) {
    return Detection.of(path).map(kind -> valueOf(kind.scheme().toUpperCase(Locale.ROOT)));
  }
}
