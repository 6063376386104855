package dev.mailmend.store;

import dev.mailmend.io.net.ServerAddress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where mail is. Its {@code toString} is the form that users type, and holds no secret. */
public sealed interface Location {
  StoreProvider provider();

  default boolean is(StoreTrait trait) {
    return provider().traits().contains(trait);
  }

  /**
   * Files on this machine.
   *
   * @param named whether the user named the kind, which was detected otherwise
   */
  record Local(LocalProvider provider, Path path, boolean named) implements Location {
    public Local(LocalProvider provider, Path path) {
      this(provider, path, true);
    }

    @Override
    public String toString() {
      return provider.scheme() + ":" + path;
    }
  }

  /**
   * A server.
   *
   * @param host with port 0, the absolute path of a Unix socket
   * @param folder the folder's path, or empty for the whole account
   */
  record Remote(
      ServerProvider provider,
      boolean implicitTls,
      @Nullable String user,
      String host,
      int port,
      List<String> folder)
      implements Location, ServerAddress {
    public String scheme() {
      return provider.scheme() + (implicitTls ? "s" : "");
    }

    @Override
    public @Nullable Path socket() {
      return port == 0 ? Path.of(host) : null;
    }

    @Override
    public String toString() {
      if (socket() != null) {
        return scheme() + ":" + host;
      }
      String login = user == null ? "" : user + "@";
      String server = host.contains(":") ? "[" + host + "]" : host;
      String path = folder.isEmpty() ? "" : "/" + String.join("/", folder);
      return scheme() + "://" + login + server + ":" + port + path;
    }
  }
}
