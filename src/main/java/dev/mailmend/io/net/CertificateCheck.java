package dev.mailmend.io.net;

import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import java.net.Socket;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Accepts a server's certificate by its pin or else by the authorities, and words a refusal. It is
 * an extended trust manager, since the JDK adds its own check of names to any other.
 */
final class CertificateCheck extends X509ExtendedTrustManager {
  /** A refusal whose message is ready for the user. */
  static final class Distrust extends CertificateException {
    Distrust(String message, @Nullable Throwable cause) {
      super(Printable.of(message), cause);
    }
  }

  private static final int NAMES_SHOWN = 5;

  private final ServerAddress server;
  private final Access access;
  private final X509ExtendedTrustManager authorities;

  CertificateCheck(ServerAddress server, Access access) throws StoreException {
    this.server = server;
    this.access = access;
    this.authorities = Authorities.trustManager(access.caFile());
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    // The handshake proves only that the server has the key of the first certificate.
    CertificatePin shown = CertificatePin.of(chain[0]);
    CertificatePin pin = access.pin();
    if (pin == null) {
      try {
        authorities.checkServerTrusted(chain, authType, socket);
      } catch (CertificateException e) {
        throw new Distrust(
            "the certificate of %s is not trusted: %s, or, if you know this certificate to be the server's, give %s %s"
                .formatted(server, faultAndRemedy(chain, e), access.pinOption(), shown),
            e);
      }
    } else if (!pin.equals(shown)) {
      throw new Distrust(
          "the certificate of %s is %s, but %s is %s; change the pin only if you know that the server has a new certificate"
              .formatted(server, shown, access.pinOption(), pin),
          null);
    }
  }

  private String faultAndRemedy(X509Certificate[] chain, CertificateException failure)
      throws CertificateException {
    X509Certificate own = chain[0];
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String reason = String.valueOf(root.getMessage());
    // The JDK checks the name last, and tells of that fault by its words alone.
    if (reason.startsWith("No name matching") || reason.startsWith("No subject alternative")) {
      return "it is for another name (%s), not for %s, which --ca-file cannot change; use a host name that it has (Java says: %s)"
          .formatted(names(own), server.host(), reason);
    }
    boolean selfSigned = own.getSubjectX500Principal().equals(own.getIssuerX500Principal());
    String dates = faultOfDates(own);
    if (dates != null) {
      return "it %s%s, which --ca-file cannot change; check this machine's clock, have the certificate renewed"
          .formatted(selfSigned ? "is self-signed and " : "", dates);
    } else if (selfSigned) {
      return "it is self-signed, for %s; name a copy of it with --ca-file".formatted(names(own));
    } else if (root instanceof CertPathBuilderException) {
      return "its issuer is unknown (%s); name that CA with --ca-file"
          .formatted(chain[chain.length - 1].getIssuerX500Principal());
    }
    return "%s (%s); have the server's chain mended, name its CA with --ca-file"
        .formatted(
            root instanceof CertificateExpiredException
                ? "its issuer's certificate has expired"
                : "it does not verify",
            reason);
  }

  private static @Nullable String faultOfDates(X509Certificate certificate) {
    Instant start = certificate.getNotBefore().toInstant();
    Instant end = certificate.getNotAfter().toInstant();
    Instant now = Instant.now();
    if (now.isAfter(end)) {
      return "expired on " + end;
    }
    return now.isBefore(start) ? "is not valid before " + start : null;
  }

  private static String names(X509Certificate certificate) throws CertificateException {
    Collection<List<?>> alternatives = certificate.getSubjectAlternativeNames();
    List<String> names = new ArrayList<>();
    if (alternatives != null) {
      for (List<?> alternative : alternatives) {
        if (alternative.get(1) instanceof String name) {
          names.add(name);
        }
      }
    }
    if (names.size() > NAMES_SHOWN) {
      return String.join(", ", names.subList(0, NAMES_SHOWN)) + " and more";
    }
    return names.isEmpty()
        ? certificate.getSubjectX500Principal().toString()
        : String.join(", ", names);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return authorities.getAcceptedIssuers();
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    throw otherUse();
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    throw otherUse();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    throw otherUse();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    throw otherUse();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    throw otherUse();
  }

  private static CertificateException otherUse() {
    return new CertificateException("only a server at the end of a socket can be checked");
  }
}
