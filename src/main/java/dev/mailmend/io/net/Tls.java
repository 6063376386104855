package dev.mailmend.io.net;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Arrays;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * When and how the connections to one server are encrypted. Wherever TLS is used, the certificate
 * and the host name are verified, or the certificate is the pinned one.
 */
public final class Tls {
  private static final String OLD_TLS_REMEDY =
      "have TLS 1.2 turned on at the server, or allow old TLS for this run: write the line"
          + " jdk.tls.disabledAlgorithms=SSLv3,RC4,DES,NULL,anon to a FILE, and set"
          + " JAVA_OPTS=-Djava.security.properties=FILE";

  private final ServerAddress server;
  private final Access access;
  private @Nullable SSLSocketFactory factory;

  public Tls(ServerAddress server, Access access) {
    this.server = server;
    this.access = access;
  }

  /**
   * Whether to refuse a server without STARTTLS. On loopback, only a CA file or a pin asks for
   * that.
   */
  public boolean required() throws StoreException {
    return (access.pin() != null || !access.allowPlaintext()) && wanted();
  }

  /**
   * Whether to use STARTTLS where it is offered. Loopback gains nothing by it, and a local server's
   * certificate seldom verifies.
   */
  public boolean wanted() throws StoreException {
    if (server.socket() != null) {
      if (access.pin() != null) {
        throw StoreException.usage(server + " has no TLS, so leave " + access.pinOption() + " out");
      }
      return false;
    }
    try {
      return access.caFile() != null
          || access.pin() != null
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
      String otherwise =
          access.pin() == null
              ? ", or --allow-plaintext on a network that you trust"
              : ", since " + access.pinOption() + " rules plaintext out";
      throw new StoreException(
          Kind.IO,
          server
              + " does not offer STARTTLS, so no password or mail was sent; use its TLS port"
              + otherwise);
    }
    return offered && wanted();
  }

  private synchronized SSLSocketFactory socketFactory() throws StoreException {
    if (factory == null) {
      TrustManager[] check = {new CertificateCheck(server, access)};
      try {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(clientKeys(), check, null);
        factory = context.getSocketFactory();
      } catch (GeneralSecurityException | IOException e) {
        throw Failures.cannot("set up TLS", e);
      }
    }
    return factory;
  }

  /** Only the JDK's default context reads the properties that name a client certificate. */
  private static KeyManager[] clientKeys() throws GeneralSecurityException, IOException {
    var file = new File(System.getProperty("javax.net.ssl.keyStore", ""));
    if (!file.isFile()) {
      return new KeyManager[0];
    }
    char[] password = System.getProperty("javax.net.ssl.keyStorePassword", "").toCharArray();
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(file, password), password);
    return keys.getKeyManagers();
  }

  /** Shakes hands over a connected socket, and checks the certificate. */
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
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateCheck.Distrust) {
        return new StoreException(Kind.IO, String.valueOf(cause.getMessage()), failure);
      }
      root = cause;
    }
    String reason = root.getMessage() == null ? Failures.describe(root) : root.getMessage();
    if (root instanceof SSLException && !reason.contains("Remote host terminated")) {
      return new StoreException(
          Kind.IO,
          "cannot speak TLS with %s (%s); %s".formatted(server, reason, advice(reason)),
          failure);
    }
    if (root instanceof UnknownHostException) {
      reason = "unknown host";
    } else if (root instanceof SocketTimeoutException) {
      return lost(noAnswer(access.timeout()), failure);
    }
    return lost(reason, failure);
  }

  /** On a port with implicit TLS, a plain client and the server each wait for the other. */
  StoreException silence(Duration waited, boolean greeted, Throwable failure) {
    boolean mayExpectTls = !greeted && !server.implicitTls() && server.socket() == null;
    String advice = "; if the port expects TLS from the first byte, use imaps:// or smtps://";
    return lost(noAnswer(waited) + (mayExpectTls ? advice : ""), failure);
  }

  private static String noAnswer(Duration waited) {
    return "no answer in " + waited.toSeconds() + " s";
  }

  private StoreException lost(String reason, Throwable failure) {
    return new StoreException(
        Kind.TEMPORARY, "the connection to " + server + " failed: " + reason, failure);
  }

  /** The JDK tells the faults of a handshake apart by their words alone. */
  private static String advice(String reason) {
    if (reason.contains("protocol version") || reason.contains("protocol_version")) {
      return "it offers only an old TLS version, before 1.2; " + OLD_TLS_REMEDY;
    } else if (reason.contains("handshake_failure")
        || reason.contains("insufficient_security")
        || reason.contains("algorithm constraints")) {
      return "it may want a client certificate, or offer only an old TLS version or weak ciphers; in that case "
          + OLD_TLS_REMEDY;
    }
    return "check the scheme and the port";
  }
}
