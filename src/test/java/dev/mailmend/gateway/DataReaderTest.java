package dev.mailmend.gateway;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;

class DataReaderTest {
  @Property(seed = "5321", tries = 3000)
  void readsUpToTheFirstEndHoweverTheBytesArrive(
      @ForAll @Chars({'\r', '\n', '.', 'a'}) @StringLength(max = 24) String text,
      @ForAll @IntRange(min = 1, max = 9) int packet)
      throws IOException {
    String wire = text + "\r\n.\r\nQUIT";
    var in =
        new ByteArrayInputStream(wire.getBytes(US_ASCII)) {
          @Override
          public synchronized int read(byte[] bytes, int offset, int length) {
            return super.read(bytes, offset, Math.min(length, packet));
          }
        };
    var out = new ByteArrayOutputStream();

    DataReader.copy(in, out);

    int end = ("\r\n" + wire).indexOf("\r\n.\r\n");
    String unstuffed =
        ("\r\n" + wire.substring(0, end))
            .replaceAll("(?<=\r\n)\\.|(?<=\n)\\.(?=\\.)", "")
            .substring(2);
    assertThat(out.toString(US_ASCII)).isEqualTo(unstuffed);
    assertThat(new String(in.readAllBytes(), US_ASCII)).isEqualTo(wire.substring(end + 3));
  }
}
