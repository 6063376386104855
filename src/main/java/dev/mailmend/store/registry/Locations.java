package dev.mailmend.store.registry;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.StoreTrait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads locations as users type them. */
public final class Locations {
  private static final Pattern SCHEME = Pattern.compile("(?s)([A-Za-z][\\w+-]*):(.*)");

  /** user@host or host:port, with no scheme before it. */
  private static final Pattern SERVER_ALONE = Pattern.compile("(?s)([^/]+@[^/]+|[^/]+:\\d+)(/.*)?");

  private static final Set<String> THIS_HOST = Set.of("localhost", "127.0.0.1", "0:0:0:0:0:0:0:1");

  private Locations() {}

  /** A place that must exist. The kind of a bare path is detected. */
  public static Location source(String text) throws IOException {
    Optional<Location> explicit = explicit(text);
    if (explicit.isPresent()) {
      return explicit.get();
    }
    Path path = UserPaths.of(text);
    if (Files.notExists(path)) {
      throw new StoreException(
          StoreException.Kind.MISSING, "cannot open " + text + ": no such file or directory");
    }
    return new Location.Local(Detection.of(path).orElse(Providers.PLAIN_FILES), path, false);
  }

  /**
   * A place that may be new. A bare path has the kind that it holds already, else its extension's,
   * else the source's; mail from a server goes to the kind that keeps most of what a server knows.
   */
  public static Location destination(String text, @Nullable Location source) throws IOException {
    Optional<Location> explicit = explicit(text);
    if (explicit.isPresent()) {
      return explicit.get();
    }
    Path path = UserPaths.of(text);
    LocalProvider ofSource =
        source instanceof Location.Local local ? local.provider() : Providers.FOR_SERVER_MAIL;
    Location location =
        new Location.Local(Detection.of(path).or(() -> byExtension(path)).orElse(ofSource), path);
    if (Files.notExists(path)) {
      boolean oneFile =
          location.is(StoreTrait.ONE_FILE)
              && source instanceof Location.Local from
              && Files.isRegularFile(from.path());
      refuseSlips(text, location, oneFile);
    }
    return location;
  }

  /** Refuses a new bare path that was probably not meant as the name that it would get. */
  private static void refuseSlips(String text, Location location, boolean oneFile)
      throws StoreException {
    if (text.equals("-")) {
      throw StoreException.usage(
          "DEST cannot be standard output; for one message, use mailmend filter");
    } else if (text.matches("(?is).+\\.(zip|tar|tgz|tar\\.gz)")) {
      throw StoreException.usage(
          "a zip or tar file can only be a SOURCE; name a directory or an mbox, and pack that");
    } else if (SERVER_ALONE.matcher(text).matches() && byExtension(UserPaths.of(text)).isEmpty()) {
      throw StoreException.usage(
          "DEST looks like a server: put "
              + Providers.oneOf(
                  Providers.servers()
                      .map(server -> server.usualScheme() + server.separator())
                      .filter(prefix -> prefix.endsWith("//")))
              + " before it, or ./ if it is a path");
    } else if (oneFile && text.endsWith("/")) {
      throw StoreException.usage(
          "cannot write one "
              + location.provider().scheme()
              + " to "
              + text
              + ": there is no such directory; name a file, or put "
              + prefixes(
                  Providers.local().filter(kind -> !kind.traits().contains(StoreTrait.ONE_FILE)))
              + " before it");
    }
  }

  /** Refuses a destination that the job would read again, or that would change the source. */
  public static void requireApart(Location source, Location destination) throws IOException {
    boolean same = false;
    boolean inside = false;
    if (source instanceof Location.Local from && destination instanceof Location.Local to) {
      Path outer = UserPaths.real(from.path());
      Path inner = UserPaths.real(to.path());
      same =
          inner.equals(outer)
              || (Files.exists(outer) && Files.exists(inner) && Files.isSameFile(outer, inner));
      inside = inner.startsWith(outer);
    } else if (source instanceof Location.Remote from
        && destination instanceof Location.Remote to
        && sameAccount(from, to)) {
      same = from.folder().equals(to.folder());
      inside =
          to.folder().size() > from.folder().size()
              && to.folder().subList(0, from.folder().size()).equals(from.folder());
    }
    if (same) {
      String hint =
          source instanceof Location.Local
              ? "; to change files where they are, use --in-place"
              : "";
      throw StoreException.usage("cannot write to " + destination + ": it is the source" + hint);
    } else if (inside) {
      throw StoreException.usage(
          "cannot write to "
              + destination
              + ": it is inside the source "
              + source
              + "; choose a place beside it");
    }
  }

  /** The same text for a location from whichever directory. A host is spelled as it is given. */
  public static String identity(Location location) throws IOException {
    if (location instanceof Location.Local local) {
      return local.provider().scheme() + ":" + UserPaths.real(local.path());
    }
    Location.Remote remote = (Location.Remote) location;
    return account(remote) + "/" + String.join("/", remote.folder());
  }

  /** The location, if the text names its kind. The store is not looked at. */
  public static Optional<Location> explicit(String text) throws StoreException {
    Matcher typed = SCHEME.matcher(text);
    String scheme = typed.matches() ? typed.group(1).toLowerCase(Locale.ROOT) : "";
    Optional<StoreProvider> provider = Providers.of(scheme);
    if (provider.isPresent()) {
      return Optional.of(provider.get().locate(scheme, typed.group(2)));
    }
    SchemeSlips.refuse(text);
    return Optional.empty();
  }

  private static String prefixes(Stream<? extends StoreProvider> providers) {
    return Providers.oneOf(
        providers.flatMap(
            kind -> kind.schemes().stream().map(scheme -> scheme + kind.separator())));
  }

  private static Optional<LocalProvider> byExtension(Path path) {
    String name = "." + String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT);
    return Providers.local()
        .filter(kind -> kind.extensions().stream().anyMatch(end -> name.endsWith("." + end)))
        .findFirst();
  }

  private static boolean sameAccount(Location.Remote one, Location.Remote other) {
    String host = one.normal().host();
    String otherHost = other.normal().host();
    return one.provider().equals(other.provider())
        && Objects.equals(one.user(), other.user())
        && one.port() == other.port()
        && (host.equals(otherHost) || (THIS_HOST.contains(host) && THIS_HOST.contains(otherHost)));
  }

  private static String account(Location.Remote remote) {
    return remote.provider().protocol()
        + " "
        + remote.user()
        + " "
        + remote.host().toLowerCase(Locale.ROOT)
        + " "
        + remote.port();
  }
}
