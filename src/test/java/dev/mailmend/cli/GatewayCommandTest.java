package dev.mailmend.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.smtp.RecordingServer;
import dev.mailmend.store.smtp.SelfSigned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class GatewayCommandTest {
  @TempDir static Path directory;

  @BeforeAll
  static void makeTwoIdentities() throws Exception {
    SelfSigned.in(directory);
    SelfSigned.in(Files.createDirectory(directory.resolve("other")));
  }

  /** HERE is a loopback address that is taken, so no gateway ever starts. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          DIR/in                                            | 64 | needs --listen
          --listen 25 DIR/in                                | 64 | expected HOST:PORT
          --listen 127.0.0.1:70000 DIR/in                   | 64 | up to 65535
          --listen 0.0.0.0:PORT DIR/in                      | 64 | --allow-from
          --listen HERE --allow-from 127.0.0.0/33 DIR/in    | 64 | expected a network
          --listen HERE --allow-from localhost DIR/in       | 64 | expected a network
          --listen HERE --hostname a(b DIR/in               | 64 | expected a name
          --listen HERE smtp://HERE                         | 64 | would loop
          --listen lmtp+unix:DIR/s lmtp+unix:DIR/s          | 64 | would loop
          --listen imap://HERE DIR/in                       | 64 | expected HOST:PORT
          --listen smtps://HERE DIR/in                      | 64 | needs a certificate
          --listen smtp+unix:DIR/s --allow-from ::1 DIR/in  | 64 | by its directory
          --listen smtp+unix:DIR/key.pem DIR/in             | 74 | no socket
          --listen HERE --changes DIR/key.pem DIR/in        | 64 | holds something else
          --listen HERE localhost                           | 64 | looks like a server
          --listen HERE mx.example.org                      | 64 | looks like a server
          --listen HERE smtp//HERE                          | 64 | did you mean smtp://
          --listen HERE DIR/private/dovecot-lmtp            | 64 | looks like a server
          --listen HERE maildir:DIR/lmtp                    | 74 | cannot listen on
          --listen HERE mbox:DIR/box                        | 64 | not to mbox:
          --listen HERE --tls-key DIR/key.pem DIR/in        | 64 | --tls-cert
          --listen HERE --tls-cert DIR/none.pem DIR/in      | 64 | no such file
          --listen HERE --tls-cert DIR/cert.pem DIR/in      | 64 | holds no PRIVATE KEY
          --listen HERE --tls-cert DIR/cert.pem --tls-key DIR/other/key.pem DIR/in | 64 | does not belong
          --listen HERE DIR/in                              | 74 | cannot listen on
          --listen 127.0.0.1:0 --metrics-port PORT DIR/in   | 74 | cannot serve metrics
          --listen HERE maildir:DIR/key.pem/in              | 74 | key.pem
          """)
  void refusesToStartWithOneClearLine(String arguments, int status, String words)
      throws IOException {
    try (RecordingServer taken = new RecordingServer()) {
      String line =
          ("gateway " + arguments)
              .replace("HERE", "127.0.0.1:PORT")
              .replace("PORT", Integer.toString(taken.port()))
              .replace("DIR", directory.toString());
      assertThat(Cli.mailmend((Object[]) line.split(" ")).expect(status).err())
          .hasLineCount(1)
          .contains(words);
    }
  }
}
