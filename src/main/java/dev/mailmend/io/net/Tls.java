package dev.mailmend.io.net;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Arrays;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * When and how the connections to one server are encrypted. Wherever TLS is used, the certificate
 * and the host name are verified.
 */
public final class Tls {
  private final ServerAddress server;
  private final Access access;
  private @Nullable SSLSocketFactory factory;

  public Tls(ServerAddress server, Access access) {
    this.server = server;
    this.access = access;
  }

  /** Whether to refuse a server without STARTTLS. On loopback, only a CA file asks for that. */
  public boolean required() throws StoreException {
    return !access.allowPlaintext() && wanted();
  }

  /**
   * Whether to use STARTTLS where it is offered. Loopback gains nothing by it, and a local server's
   * certificate seldom verifies.
   */
  public boolean wanted() throws StoreException {
    try {
      return access.caFile() != null
          || !Arrays.stream(InetAddress.getAllByName(server.host()))
              .allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException e) {
      throw failure(e);
    }
  }

  /**
   * Whether to send STARTTLS on a connection that is still plain.
   *
   * @throws StoreException if it is required and not offered
   */
  public boolean shouldStart(boolean offered) throws StoreException {
    if (!offered && required()) {
      throw new StoreException(
          Kind.IO,
          server
              + " does not offer STARTTLS, so no password or mail was sent;"
              + " use its TLS port, or --allow-plaintext on a network that you trust");
    }
    return offered && wanted();
  }

  /** Trusts the JDK's authorities and those of the CA file. It leaves the host name unchecked. */
  public synchronized SSLSocketFactory socketFactory() throws StoreException {
    if (factory == null) {
      factory = Authorities.socketFactory(access.caFile());
    }
    return factory;
  }

  /** Shakes hands over a connected socket, and checks the certificate against the host name. */
  public SSLSocket secure(Socket plain) throws StoreException {
    SSLSocketFactory sockets = socketFactory();
    try {
      var socket = (SSLSocket) sockets.createSocket(plain, server.host(), server.port(), true);
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      socket.setSSLParameters(parameters);
      socket.startHandshake();
      return socket;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Words a failure of the connection. A fault of TLS is for good, any other is temporary. */
  public StoreException failure(Throwable failure) {
    Throwable root = failure;
    boolean certificate = false;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      certificate |= cause instanceof CertificateException;
      root = cause;
    }
    String reason = root.getMessage() == null ? Failures.describe(root) : root.getMessage();
    if (certificate) {
      return new StoreException(
          Kind.IO,
          "the certificate of %s is not trusted (%s); check the host name, or name its CA with --ca-file"
              .formatted(server, reason),
          failure);
    }
    if (root instanceof SSLException && !reason.contains("Remote host terminated")) {
      return new StoreException(
          Kind.IO,
          "cannot speak TLS with %s (%s); check the scheme and the port".formatted(server, reason),
          failure);
    }
    if (root instanceof UnknownHostException) {
      reason = "unknown host";
    } else if (root instanceof SocketTimeoutException) {
      reason = "no answer in " + access.timeout().toSeconds() + " s";
    }
    return new StoreException(
        Kind.TEMPORARY, "the connection to " + server + " failed: " + reason, failure);
  }
}
