package dev.mailmend.store.content;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Content;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentIdTest {
  private static final String MESSAGE = "Subject: a\n\nFrom here\n> quoted\nend\n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Subject: a\r\n\r\nFrom here\r\n> quoted\r\nend\r\n",
        "Subject: a\nStatus: RO\nContent-Length: 22\nLines: 3\n\nFrom here\n> quoted\nend\n",
        "X-Mozilla-Status: 0001\nX-Mozilla-Keys: a\n b\nSubject: a\n\nFrom here\n> quoted\nend\n\n",
        "Subject: a\n\n>>From here\n> quoted\nend"
      })
  void ignoresWhatStoresAndReadersChange(String variant) throws IOException {
    assertThat(id(variant, 1000)).isEqualTo(id(MESSAGE, 1000));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Subject: b\n\nFrom here\n> quoted\nend\n",
        "Subject: a\n\nFrom here\n quoted\nend\n",
        "Subject: a\n\nLines: 3\nFrom here\n> quoted\nend\n",
        "Subject: a\nList-Id: <a>\n\nFrom here\n> quoted\nend\n"
      })
  void tellsOtherMessagesApart(String other) throws IOException {
    assertThat(id(other, 1000)).isNotEqualTo(id(MESSAGE, 1000));
  }

  @Test
  void doesNotDependOnHowTheBytesAreCut() throws IOException {
    Random random = new Random(1);
    List<String> pieces = List.of(">", "From ", "Fro", "\n", "\r", "Lines:", "x", ">From ", "\0");
    for (int round = 0; round < 2000; round++) {
      String text =
          random.ints(12, 0, pieces.size()).mapToObj(pieces::get).collect(Collectors.joining());
      assertThat(id(text, 1 + random.nextInt(7))).as(text).isEqualTo(id(text, 1000));
    }
  }

  @Test
  void doesNotDependOnWhereBase64BeginsAndEnds() throws IOException {
    Random random = new Random(1);
    List<String> pieces =
        List.of("QUJD".repeat(9), "QUJD\n".repeat(9), ">", ">From", " ", "\n\n", "\r", "Lines:");
    for (int round = 0; round < 2000; round++) {
      String text =
          random.ints(20, 0, pieces.size()).mapToObj(pieces::get).collect(Collectors.joining());
      assertThat(id(text, 32 + random.nextInt(30))).as(text).isEqualTo(id(text, 7));
    }
  }

  /** Ledgers hold these ids, so the value must never change. */
  @Test
  void isTheFirstHalfOfASha256OverTheStartTheLengthAndTwoCrcs() throws IOException {
    String message = "Subject: a\n\n" + "0123456789".repeat(300);

    assertThat(id(message, 1000)).hasToString("7be03bb9719b502a775aab7bf08838ec");
  }

  @Test
  void tellsApartAChangeOfAnyOneByte() throws IOException {
    String message = "Subject: a\n\n" + "0123456789".repeat(300);
    Set<ContentId> ids = new HashSet<>(List.of(id(message, 1000)));
    for (int at = 0; at < message.length(); at++) {
      ids.add(id(message.substring(0, at) + "x" + message.substring(at + 1), 1000));
    }

    assertThat(ids).hasSize(message.length() + 1);
  }

  @Test
  void ignoresCarriageReturnsInALongMessage() throws IOException {
    String message = "Subject: a\n\n" + "a line \0 of text\n".repeat(2000);

    assertThat(id(message.replace("\n", "\r\n"), 9000))
        .isEqualTo(id(message.replace('\0', '\u0080'), 9000));
  }

  private static ContentId id(String text, int piece) throws IOException {
    byte[] bytes = text.getBytes(ISO_8859_1);
    return ContentId.of(
        new Content() {
          @Override
          public long size() {
            return bytes.length;
          }

          @Override
          public InputStream open() {
            return new ByteArrayInputStream(bytes) {
              @Override
              public synchronized int read(byte[] into, int offset, int length) {
                return super.read(into, offset, Math.min(piece, length));
              }
            };
          }
        });
  }
}
