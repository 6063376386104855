package dev.mailmend.io.net;

/** Where a server listens. Its {@code toString} names the server in error messages. */
public interface ServerAddress {
  String host();

  int port();

  /** Whether TLS starts at once, rather than by STARTTLS. */
  boolean implicitTls();
}
