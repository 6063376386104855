package dev.mailmend.codec.internal.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LongTextTest {
  @ParameterizedTest
  @ValueSource(strings = {"abc", "aü?", "aя?", "a\uD83D\uDE00", "a\uDCE9?"})
  void readsAsTheStringThatItWasBuiltOf(String unit) {
    String plain = unit.repeat(TextBuilder.LONG) + "\n" + unit;
    CharSequence text = new TextBuilder(0).append(plain).text();
    assertThat(text).isInstanceOf(LongText.class).hasToString(plain);
    assertThat(LongText.indexOf(text, '\n', 1)).isEqualTo(plain.indexOf('\n'));
    assertThat(LongText.indexOf(text, '\r', 0)).isNegative();
    assertThat(LongText.pieces(text))
        .noneMatch(piece -> Character.isHighSurrogate(piece.charAt(piece.length() - 1)));
    assertThat(LongText.map(text, piece -> piece.replace("a", "bb")))
        .hasToString(plain.replace("a", "bb"));

    int[] places = {
      0, 1, TextBuilder.LONG - 1, TextBuilder.LONG, 2 * TextBuilder.LONG + 1, plain.length()
    };
    for (int from : places) {
      for (int to : places) {
        if (from < to) {
          assertThat(text.charAt(from)).isEqualTo(plain.charAt(from));
          assertThat(TextBuilder.enclose("(", text.subSequence(from, to), ")"))
              .hasToString("(" + plain.substring(from, to) + ")");
        }
      }
    }
  }
}
