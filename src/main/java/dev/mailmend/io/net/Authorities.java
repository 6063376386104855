package dev.mailmend.io.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.StoreException.Kind;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** The certificate authorities to trust: the JDK's, and those of a CA file. */
final class Authorities {
  private static final Pattern PEM =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----");

  private Authorities() {}

  static X509ExtendedTrustManager trustManager(@Nullable Path caFile) throws StoreException {
    List<Certificate> trusted = caFile == null ? new ArrayList<>() : read(caFile);
    try {
      var managers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      managers.init((KeyStore) null);
      var own = (X509ExtendedTrustManager) managers.getTrustManagers()[0];
      if (trusted.isEmpty()) {
        return own;
      }
      trusted.addAll(List.of(own.getAcceptedIssuers()));
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (int i = 0; i < trusted.size(); i++) {
        store.setCertificateEntry("ca" + i, trusted.get(i));
      }
      managers.init(store);
      return (X509ExtendedTrustManager) managers.getTrustManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw Failures.cannot("set up TLS", e);
    }
  }

  /** Reads DER, or PEM with anything around it: a key, comments, a byte-order mark. */
  private static List<Certificate> read(Path file) throws StoreException {
    try {
      byte[] bytes = Files.readAllBytes(file);
      var parser = CertificateFactory.getInstance("X.509");
      List<Certificate> found = new ArrayList<>();
      // PEM is ASCII, so dropping the NULs reads UTF-16 too.
      Matcher block = PEM.matcher(new String(bytes, ISO_8859_1).replace("\0", ""));
      while (block.find()) {
        byte[] der = Base64.getMimeDecoder().decode(block.group(1));
        found.add(parser.generateCertificate(new ByteArrayInputStream(der)));
      }
      if (found.isEmpty()) {
        found.add(parser.generateCertificate(new ByteArrayInputStream(bytes)));
      }
      return found;
    } catch (IOException e) {
      throw new StoreException(Kind.USAGE, "cannot read the CA file: " + Failures.describe(e), e);
    } catch (CertificateException | IllegalArgumentException e) {
      throw new StoreException(
          Kind.USAGE, "the CA file " + file + " holds no certificate in PEM or DER form", e);
    }
  }
}
