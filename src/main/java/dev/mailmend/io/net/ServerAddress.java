package dev.mailmend.io.net;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where a server listens. Its {@code toString} names the server in error messages. */
public interface ServerAddress {
  String host();

  int port();

  /** Whether TLS starts at once, rather than by STARTTLS. */
  boolean implicitTls();

  /** The path of a Unix socket, which then stands for host and port. */
  default @Nullable Path socket() {
    return null;
  }
}
