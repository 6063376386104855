package dev.mailmend.mend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.HeaderDecoder;
import java.nio.charset.Charset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fields that are decoded and written in many pieces. */
class LongFieldTest {
  private static final int REPEATS = 20_000;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          UTF-8       | NORMALISE | Subject | 'Grüße \uD83D\uDE00 '
          KOI8-R      | NORMALISE | Subject | 'Привет из Москвы '
          Shift_JIS   | UTF8      | Subject | 'こんにちは 東京 '
          ISO-2022-JP | NORMALISE | Subject | 'こんにちは 東京 '
          KOI8-R      | NORMALISE | To      | 'Привет <a@b>, '
          """)
  void aLongFieldReadsAsItWasWritten(String label, Profile profile, String name, String unit) {
    Charset charset = Charset.forName(label);
    String text = unit.repeat(REPEATS) + "z@b";
    String value = mendedValue(charset, profile, name, text);
    assertThat(value.lines()).allMatch(line -> line.length() <= 998);
    assertThat(
            HeaderDecoder.builder()
                .build()
                .decodeValue(FieldClass.of(name), value.getBytes(ISO_8859_1)))
        .isEqualTo(text);
  }

  @ParameterizedTest
  @CsvSource({"KOI8-R", "UTF-8"})
  void rawAddressesInALongFieldKeepTheirBytes(String label) {
    Charset charset = Charset.forName(label);
    String address = new String("<жук@b>".getBytes(charset), ISO_8859_1);
    String value =
        mendedValue(charset, Profile.NORMALISE, "To", "Да <жук@b>, ".repeat(REPEATS) + "z@b");
    assertThat(value.replaceAll("\\s", ""))
        .isEqualTo(("=?UTF-8?B?0JTQsA==?=" + address + ",").repeat(REPEATS) + "z@b");
  }

  private static String mendedValue(Charset charset, Profile profile, String name, String text) {
    Mender mender = Mender.builder().profile(profile).assumeCharsets(charset).build();
    byte[] mended = mender.mend((name + ": " + text + "\n").getBytes(charset)).bytes();
    return new String(mended, ISO_8859_1).substring(name.length() + 1);
  }
}
