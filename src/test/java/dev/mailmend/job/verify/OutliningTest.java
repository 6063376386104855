package dev.mailmend.job.verify;

import static dev.mailmend.job.Samples.crlf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.util.Base64;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What counts as the same message when IMAP is on one side. */
class OutliningTest {
  private static final String HEAD = "Subject: a\n\n";
  private static final String DATA = "PNG\r\n\n\0\r.\n--bb\n";
  private static final String PNG =
      "Content-Type: image/png\nContent-Transfer-Encoding: binary\n\n";
  private static final String PNG64 = PNG.replace("binary", "base64");
  private static final String MIXED =
      "Content-Type: multipart/mixed;\n boundary=\"b\"\n\n--b\n\ntext\n--b\n%s%s\n--b--\nend\n";

  static Stream<Arguments> pairs() {
    String nested = "Content-Type: message/rfc822\n\n" + PNG;
    String eightBit = PNG.replace("binary", "8bit");
    String text = PNG.replace("image/png", "text/plain");
    String utf16 = PNG.replace("image/png", "text/plain; charset=UTF-16");
    String longLines = "a".repeat(8190) + "\n" + "a".repeat(8191) + "\n" + "a".repeat(8192) + "\n";
    return Stream.of(
        arguments(true, HEAD + "a\nb", crlf(HEAD + "a\nb")),
        arguments(true, HEAD + longLines, crlf(HEAD + longLines)),
        arguments(false, HEAD + "a\rb\n", HEAD + "ab\n"),
        arguments(true, HEAD + "a\r\r\n", HEAD + "a\r\n"),
        arguments(true, HEAD + longLines.replace("\n", "\r\r\r\n"), HEAD + longLines),
        arguments(
            false, HEAD + longLines.replace("\n", "\rb\n"), HEAD + longLines.replace("\n", "b\n")),
        arguments(true, HEAD + "a", HEAD + "a\r\n"),
        arguments(false, PNG + "a", PNG + "a\n"),
        arguments(false, PNG + "a\r\r\n", PNG + "a\r\n"),
        arguments(false, sent(PNG, "a\r", true), sent(PNG, "a", true)),
        arguments(false, eightBit + "a\0\n", eightBit + "a\u0080\n"),
        arguments(false, HEAD + "a\n\n", HEAD + "a\n"),
        arguments(true, HEAD + "a\0\n", HEAD + "a\u0080\n"),
        arguments(true, PNG + DATA, crlf(PNG) + DATA),
        arguments(true, PNG + DATA, crlf(PNG64 + base64(DATA) + "\n")),
        arguments(false, PNG + "a\n", PNG + "a\r\n"),
        arguments(true, sent(PNG, DATA, false), sent(PNG, DATA, true)),
        arguments(true, sent(PNG, DATA, false), sent(PNG64, base64(DATA), true)),
        arguments(false, sent(PNG, DATA, false), sent(PNG64, base64(crlf(DATA)), true)),
        arguments(false, sent(PNG, DATA, false), sent(PNG64, base64(DATA) + "!", true)),
        arguments(false, sent(PNG, "a\nb", false), sent(PNG, "a\r\nb", true)),
        arguments(false, sent(PNG, "a\n", false), sent(PNG, "a", true)),
        arguments(false, sent(PNG, "a\0", false), sent(PNG, "a\u0080", true)),
        arguments(true, sent(nested, "a\nb", false), sent(nested, "a\nb", true)),
        arguments(false, sent(nested, "a\nb", false), sent(nested, "a\r\nb", true)),
        arguments(true, sent(text, "a\nb", false), sent(text, "a\r\nb", true)),
        arguments(false, sent(utf16, "a\nb", false), sent(utf16, "a\r\nb", true)),
        arguments(false, sent(PNG64, "YWJjYWJj", false), sent(PNG64, "YWJj\r\nYWJj", true)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("pairs")
  void onlyTheLineEndsOfTextAndTheEncodingOfBinaryPartsMayDiffer(
      boolean same, String source, String copy) throws IOException {
    Outlining outlining = new Outlining(Set.of(Tolerance.WIRE), false);
    String wanted = outlining.ofSource(Content.of(source.getBytes(ISO_8859_1))).digest();
    var found = outlining.ofCopy(Content.of(copy.getBytes(ISO_8859_1)));
    assertThat(found.stream().anyMatch(outline -> outline.digest().equals(wanted))).isEqualTo(same);
  }

  private static String sent(String header, String data, boolean wire) {
    return wire ? crlf(MIXED).formatted(crlf(header), data) : MIXED.formatted(header, data);
  }

  private static String base64(String data) {
    return Base64.getEncoder().encodeToString(data.getBytes(ISO_8859_1));
  }
}
