package dev.mailmend.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The gateway's certificate chain and key, from PEM files that may be one file and be renewed. */
public final class ServerIdentity {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z ]+)-----(.*?)-----END", Pattern.DOTALL);
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_0 = {0x02, 0x01, 0x00};

  private final Path certificateFile;
  private final Path keyFile;
  private SSLContext context;

  /** The text of the two files when they were last read, or none if they could not be. */
  private List<String> seen;

  private ServerIdentity(Path certificateFile, Path keyFile) throws StoreException {
    this.certificateFile = certificateFile;
    this.keyFile = keyFile;
    seen = read();
    context = load(seen);
  }

  /**
   * Returns null if no certificate is given. Without a key file, the key is in the certificate's.
   */
  public static @Nullable ServerIdentity of(@Nullable Path certificateFile, @Nullable Path keyFile)
      throws StoreException {
    if (certificateFile == null && keyFile != null) {
      throw StoreException.usage("a TLS key needs its certificate; name it with --tls-cert");
    }
    return certificateFile == null
        ? null
        : new ServerIdentity(certificateFile, keyFile != null ? keyFile : certificateFile);
  }

  /**
   * Returns the identity that the files hold now; reading them costs less than a handshake. While
   * they are unusable, as in the middle of a renewal, the last good one serves, with one warning.
   */
  synchronized SSLContext current(Consumer<String> warnings) {
    List<String> now = List.of();
    try {
      now = read();
      if (!now.equals(seen)) {
        context = load(now);
      }
    } catch (StoreException e) {
      if (!now.equals(seen)) {
        warnings.accept("the old certificate stays in use: " + e.getMessage());
      }
    }
    seen = now;
    return context;
  }

  /** PEM is ASCII, so dropping the NULs reads UTF-16 too. */
  private List<String> read() throws StoreException {
    try {
      return List.of(
          Files.readString(certificateFile, ISO_8859_1).replace("\0", ""),
          Files.readString(keyFile, ISO_8859_1).replace("\0", ""));
    } catch (IOException e) {
      throw StoreException.usage("cannot read a PEM file: " + Failures.describe(e));
    }
  }

  private SSLContext load(List<String> texts) throws StoreException {
    List<MatchResult> certificates = blocks(certificateFile, texts.get(0), "CERTIFICATE");
    MatchResult keyBlock = blocks(keyFile, texts.get(1), "PRIVATE KEY").get(0);
    if (keyBlock.group().contains("ENCRYPTED")) {
      throw StoreException.usage(
          "the key in " + keyFile + " is encrypted; decrypt it with openssl pkey");
    }
    try {
      List<Certificate> chain = new ArrayList<>();
      CertificateFactory parser = CertificateFactory.getInstance("X.509");
      for (MatchResult block : certificates) {
        chain.add(parser.generateCertificate(new ByteArrayInputStream(decode(block))));
      }
      return context(key(keyBlock, chain.get(0).getPublicKey()), chain);
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw StoreException.usage(
          "cannot use %s with the key in %s: %s"
              .formatted(certificateFile, keyFile, e.getMessage()));
    }
  }

  private static List<MatchResult> blocks(Path file, String text, String label)
      throws StoreException {
    List<MatchResult> found =
        BLOCK.matcher(text).results().filter(block -> block.group(1).endsWith(label)).toList();
    if (found.isEmpty()) {
      throw StoreException.usage(file + " holds no " + label + " in PEM form");
    }
    return found;
  }

  private static byte[] decode(MatchResult block) {
    return Base64.getMimeDecoder().decode(block.group(2));
  }

  private static PrivateKey key(MatchResult block, PublicKey partner)
      throws GeneralSecurityException {
    byte[] pkcs8 =
        block.group(1).equals("PRIVATE KEY") ? decode(block) : wrap(decode(block), partner);
    String type = partner.getAlgorithm();
    PrivateKey key = KeyFactory.getInstance(type).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
    Signature proof =
        Signature.getInstance(
            switch (type) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> type;
            });
    proof.initSign(key);
    proof.update(partner.getEncoded());
    byte[] signed = proof.sign();
    proof.initVerify(partner);
    proof.update(partner.getEncoded());
    if (!proof.verify(signed)) {
      throw new GeneralSecurityException("the key does not belong to the first certificate");
    }
    return key;
  }

  /**
   * The JDK reads only PKCS #8 (RFC 5208 §5). That is OpenSSL's older RSA or EC form with the
   * algorithm in front, and the public key starts with the same algorithm.
   */
  private static byte[] wrap(byte[] traditional, PublicKey partner) {
    byte[] info = partner.getEncoded();
    int start = info[1] >= 0 ? 2 : 2 + (info[1] & 0x7f);
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, traditional));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    value.write(tag);
    if (length > 0xff) {
      value.write(0x82);
      value.write(length >> 8);
    } else if (length > 0x7f) {
      value.write(0x81);
    }
    value.write(length);
    Arrays.stream(parts).forEach(value::writeBytes);
    return value.toByteArray();
  }

  private static SSLContext context(PrivateKey key, List<Certificate> chain)
      throws GeneralSecurityException, IOException {
    char[] noPassword = {};
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    store.setKeyEntry("gateway", key, noPassword, chain.toArray(Certificate[]::new));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, noPassword);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }
}
