package dev.mailmend.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptionValuesTest {
  private static final Option<Long> SIZE =
      Option.of(OptionGroup.SELECTION, "max-size", "SIZE", Values::size)
          .orElse("1K")
          .help("A size.");
  private static final Option<List<String>> NAMES =
      Option.text(OptionGroup.MENDING, "names", "A,B").commaSeparated().help("Some names.");
  private static final Option<Boolean> DEEP =
      Option.flag(OptionGroup.MENDING, "deep").help("A switch.");

  @Test
  void theLastValueCountsUnlessTheOptionIsRepeatable() {
    OptionValues values = read("max-size=2K names=a,b max-size=3K names=c");
    assertThat(values.get(SIZE)).isEqualTo(3072);
    assertThat(values.get(NAMES)).containsExactly("a", "b", "c");
    assertThat(values.get(DEEP)).isFalse();
    assertThat(values.isGiven(DEEP)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "max-size=1024 deep=off,  ''",
    "max-size=2k deep=Yes,    --deep --max-size 2048",
    "deep=on max-size=2048,   --deep --max-size 2048",
    "names=b names=a,         --names b --names a"
  })
  void printsWhatDiffersFromTheDefaultsInOneSpelling(String given, String printed) {
    assertThat(read(given)).hasToString(printed);
  }

  @ParameterizedTest
  @CsvSource({"max-size=big, --max-size", "deep=maybe, --deep"})
  void anErrorNamesTheOption(String given, String flag) {
    assertThatThrownBy(() -> read(given))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(flag);
  }

  private static OptionValues read(String pairs) {
    OptionValues values = OptionValues.NONE;
    for (String pair : pairs.split(" ", -1)) {
      String[] parts = pair.split("=", 2);
      Option<?> option =
          Stream.<Option<?>>of(SIZE, NAMES, DEEP)
              .filter(known -> known.name().equals(parts[0]))
              .findFirst()
              .orElseThrow();
      values = values.with(option, parts[1]);
    }
    return values;
  }
}
