package dev.mailmend.io.net;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.cert.Certificate;
import java.security.cert.CertificateEncodingException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The SHA-256 digest of a certificate's DER form, which OpenSSL calls its fingerprint.
 *
 * @param hex 64 digits in lower case
 */
public record CertificatePin(String hex) {
  /** Reads {@code sha256:HEX} in any case and with any colons, or OpenSSL's whole line. */
  public static CertificatePin parse(String text) {
    Matcher pin =
        Pattern.compile("sha256(?: fingerprint=)?([0-9a-f]{64})")
            .matcher(text.strip().toLowerCase(Locale.ROOT).replace(":", ""));
    if (!pin.matches()) {
      throw new IllegalArgumentException(
          "expected sha256: and the 64 hex digits that openssl x509 -fingerprint -sha256 prints");
    }
    return new CertificatePin(pin.group(1));
  }

  static CertificatePin of(Certificate certificate) throws CertificateEncodingException {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
      return new CertificatePin(HexFormat.of().formatHex(digest));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  @Override
  public String toString() {
    return "sha256:" + hex;
  }
}
