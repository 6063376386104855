package dev.mailmend.store.smtp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A fresh certificate for 127.0.0.1, as PEM files.
 *
 * @param context presents the certificate, and trusts it
 */
public record SelfSigned(Path certificate, Path key, SSLContext context) {
  private static final String PASSWORD = "changeit";

  public static SelfSigned in(Path directory, String... keytoolOptions) throws Exception {
    Path file = directory.resolve("keys.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    List<String> command = new ArrayList<>(List.of(keytool, "-keystore", file.toString()));
    command.addAll(List.of("-genkeypair", "-alias", "a", "-keyalg", "EC", "-dname", "CN=test"));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", PASSWORD));
    command.addAll(List.of(keytoolOptions));
    new ProcessBuilder(command).start().waitFor();

    KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, PASSWORD.toCharArray());
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    byte[] key = store.getKey("a", PASSWORD.toCharArray()).getEncoded();
    return new SelfSigned(
        pem(directory.resolve("cert.pem"), "CERTIFICATE", store.getCertificate("a").getEncoded()),
        pem(directory.resolve("key.pem"), "PRIVATE KEY", key),
        context);
  }

  /** The certificate's digest, as an option takes it. */
  public String pin() throws Exception {
    byte[] der =
        Base64.getMimeDecoder().decode(Files.readString(certificate).replaceAll("-----.*", ""));
    return "sha256:" + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(der));
  }

  private static Path pem(Path file, String label, byte[] der) throws IOException {
    String base64 = Base64.getMimeEncoder().encodeToString(der);
    return Files.writeString(
        file, "-----BEGIN %s-----\n%s\n-----END %s-----\n".formatted(label, base64, label));
  }
}
