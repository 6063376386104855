package dev.mailmend.store;

import dev.mailmend.io.net.ServerAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Where mail is. Its {@code toString} is the form that users type, and holds no secret. */
public sealed interface Location {
  StoreProvider provider();

  /** Returns the one spelling that stands for all that plainly name this place. */
  default Location normal() {
    return this;
  }

  /**
   * Returns the spellings under which a job may have stored state: this one first, and the {@link
   * #normal} one last. Release 0.1.0 stored the one that it was given.
   */
  default List<Location> spellings() {
    return List.of(this);
  }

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

    /** The host is in lower case and has no final dot. An IPv6 address is written out. */
    @Override
    public Remote normal() {
      if (socket() != null) {
        return this;
      } else if (!host.contains(":")) {
        return at(host.toLowerCase(Locale.ROOT).replaceFirst("(?<=.)\\.$", ""));
      }
      try {
        // In brackets, it is parsed and never looked up.
        return at(InetAddress.getByName("[" + host + "]").getHostAddress());
      } catch (UnknownHostException noAddress) {
        return this;
      }
    }

    @Override
    public List<Location> spellings() {
      Remote normal = normal();
      return socket() != null ? List.of(this) : List.of(this, at(normal.host + "."), normal);
    }

    private Remote at(String otherHost) {
      return new Remote(provider, implicitTls, user, otherHost, port, folder);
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
