package dev.mailmend.io;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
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

        assertThat(ByteSearch.indexOfWord(FROM, bytes, 0, bytes.length)).isEqualTo(at);
        assertThat(ByteSearch.indexOfWord(FROM, bytes, at, at + 5)).isEqualTo(at);
        assertThat(ByteSearch.indexOfWord(FROM, bytes, 0, at + 4)).isEqualTo(-1);
        assertThat(ByteSearch.indexOfWord(FROM, bytes, at + 1, bytes.length)).isEqualTo(-1);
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
