import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.mend.Mended;
import dev.mailmend.mend.Mender;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.HexFormat;

/**
 * For measure.py: mends each message, given in hex digits, and prints its confidence and subject.
 */
final class Recover {
  public static void main(String[] args) {
    Mender mender = Mender.builder().build();
    try (PrintWriter out = new PrintWriter(System.out, false, UTF_8)) {
      new BufferedReader(new InputStreamReader(System.in, UTF_8))
          .lines()
          .map(hex -> describe(mender.mend(HexFormat.of().parseHex(hex))))
          .forEach(out::println);
    }
  }

  private static String describe(Mended mended) {
    double confidence =
        mended.findings().stream()
            .flatMapToDouble(found -> found.confidence().stream())
            .min()
            .orElse(-1);
    String subject = new String(mended.bytes(), UTF_8).substring("Subject:".length()).strip();
    return confidence + " " + HeaderDecoder.standard().decodeText(subject);
  }
}
