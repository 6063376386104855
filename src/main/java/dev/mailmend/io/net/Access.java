package dev.mailmend.io.net;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a server and log in.
 *
 * @param secret the password, or with {@code oauth2} the access token
 * @param admin who logs in, to act for the location's user (SASL's authorisation identity)
 * @param caFile PEM certificates to trust beside the JDK's own
 * @param allowPlaintext whether to go on without TLS off loopback
 * @param timeout for connecting, and for each read and write
 * @param side "source" or "dest", as the options of this end of a job begin
 * @param pin names the only certificate to trust, and rules plaintext out
 * @param trace the file that gets the protocol's lines
 * @param compress whether to use compression where the server offers it
 */
public record Access(
    @Nullable Secret secret,
    boolean oauth2,
    @Nullable String admin,
    @Nullable Path caFile,
    boolean allowPlaintext,
    Duration timeout,
    String side,
    @Nullable CertificatePin pin,
    @Nullable Path trace,
    boolean compress) {
  /** Makes the access to a destination that has no pin and is not traced. */
  public Access(
      @Nullable Secret secret,
      boolean oauth2,
      @Nullable String admin,
      @Nullable Path caFile,
      boolean allowPlaintext,
      Duration timeout) {
    this(secret, oauth2, admin, caFile, allowPlaintext, timeout, "dest", null, null, true);
  }

  String pinOption() {
    return "--" + side + "-pin";
  }
}
