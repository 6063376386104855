package dev.mailmend.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.store.smtp.SelfSigned;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerIdentityTest {
  @TempDir static Path directory;
  private static String keyAndCertificate;

  @BeforeAll
  static void makeIdentity() throws Exception {
    SelfSigned identity = SelfSigned.in(directory);
    keyAndCertificate = Files.readString(identity.key()) + Files.readString(identity.certificate());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsBothFromOneFileAsWindowsSavesIt(Charset charset) throws IOException {
    String saved = "\uFEFF" + keyAndCertificate.replaceAll("\\R", "\r\n");
    Path file = Files.writeString(directory.resolve("both.pem"), saved, charset);
    assertThat(ServerIdentity.of(file, null)).isNotNull();
  }

  @Test
  void saysThatAKeyIsEncrypted() throws IOException {
    String locked = keyAndCertificate.replace("PRIVATE KEY", "ENCRYPTED PRIVATE KEY");
    Path file = Files.writeString(directory.resolve("locked.pem"), locked);
    assertThatThrownBy(() -> ServerIdentity.of(file, null)).hasMessageContaining("is encrypted");
  }
}
