package dev.mailmend.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @CsvSource({"512, 512", "2k, 2048", "1.5 MB, 1572864", "1GiB, 1073741824"})
  void readsSizes(String text, long bytes) {
    assertThat(Values.size(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "1.234", "1,5M", "large"})
  void refusesSizesThatAreWrongOrAmbiguous(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Values.size(text))
        .withMessageContaining("25M");
  }

  @ParameterizedTest
  @CsvSource({"90, PT1M30S", "250ms, PT0.25S", "5M, PT5M", "2h, PT2H"})
  void readsTimes(String text, String duration) {
    assertThat(Values.duration(text)).hasToString(duration);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a@example.org,b@example.org", "Ann <a@example.org>", "a@example.org\r\nDATA", ""})
  void anEnvelopeAddressIsOneBareAddress(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Values.address(text));
  }
}
