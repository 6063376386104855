package dev.mailmend.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ByteSearchTest {
  private static final byte[] FROM = "From ".getBytes(US_ASCII);
  private static final String BASE64 = "ABCXYZabcxyz0189+/=\n";

  @Test
  void findsAWordWhereverItStandsAmongBase64() {
    for (int at = 0; at < 9000; at += at < 100 || at % 4096 > 4000 || at % 4096 < 50 ? 1 : 97) {
      for (String filler : List.of(BASE64, "Fro m rom ")) {
        String around = filler.repeat(1000);
        byte[] bytes = (around.substring(0, at) + "From " + around).getBytes(US_ASCII);

        assertThat(ByteSearch.indexOf(FROM, bytes, 0, bytes.length)).isEqualTo(at);
        assertThat(ByteSearch.indexOf(FROM, bytes, at, at + 5)).isEqualTo(at);
        assertThat(ByteSearch.indexOf(FROM, bytes, 0, at + 4)).isEqualTo(-1);
        assertThat(ByteSearch.indexOf(FROM, bytes, at + 1, bytes.length)).isEqualTo(-1);
      }
    }
  }

  @Test
  void searchesAgreeWithThoseOfString() {
    Random random = new Random(1);
    for (int round = 0; round < 20_000; round++) {
      char[] chars = new char[random.nextInt(70)];
      for (int i = 0; i < chars.length; i++) {
        chars[i] =
            random.nextInt(9) > 0 ? 'a' : "\r\0\1\u000e\u0080\u008d b".charAt(random.nextInt(8));
      }
      String text = new String(chars);
      byte[] bytes = text.getBytes(ISO_8859_1);
      int odd = text.replace('\0', '\r').indexOf('\r');
      assertThat(ByteSearch.either('\r', '\0', bytes, 0, bytes.length)).isEqualTo(odd);
      assertThat(ByteSearch.hasCrOrNul(bytes, 0, bytes.length)).isEqualTo(odd >= 0);
      for (String sought : List.of("b", "ab", "baa ", "\u0080a")) {
        assertThat(ByteSearch.indexOf(sought.getBytes(ISO_8859_1), bytes, 0, bytes.length))
            .isEqualTo(text.indexOf(sought));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(bytes = {' ', '-', '\r', 0})
  void oneSuchByteAnywhereMakesARangeUnlikeBase64(byte odd) {
    for (int length = 32; length < 140; length++) {
      byte[] plain = BASE64.repeat(7).substring(0, length).getBytes(US_ASCII);
      assertThat(ByteSearch.isLikeBase64(plain, 0, length)).isTrue();
      for (int at = 0; at < length; at++) {
        byte[] bytes = plain.clone();
        bytes[at] = odd;
        assertThat(ByteSearch.isLikeBase64(bytes, 0, length)).isFalse();
      }
    }
  }
}
