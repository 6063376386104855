package dev.mailmend.job.summary.report;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VisibleTextTest {
  @Test
  void spellsOutControlsDirectionMarksAndUnknownBytes() {
    assertThat(VisibleText.text("a\n\u009b\u200f\u061c\u2066\udcfc é\u200d😀"))
        .isEqualTo("a\\x0a\\u009b\\u200f\\u061c\\u2066\\xfc é\u200d😀");
  }

  @Test
  void breaksLinesOnlyAtFolds() {
    assertThat(VisibleText.bytes("A: é\r\n b\rc\nd\r\n".getBytes(ISO_8859_1), 14))
        .isEqualTo("A: \\xe9\n b\\x0dc\\x0ad");
  }

  @Test
  void showsUtf8AsTextAndOtherBytesAsEscapes() {
    assertThat(VisibleText.utf8("é".getBytes(UTF_8), 2)).isEqualTo("é");
    assertThat(VisibleText.utf8("é".getBytes(ISO_8859_1), 1)).isEqualTo("\\xe9");
  }

  @Test
  void saysHowMuchItCutsOff() {
    assertThat(
            VisibleText.utf8(
                "a".repeat(VisibleText.LIMIT + 7).getBytes(UTF_8), VisibleText.LIMIT + 7))
        .isEqualTo("a".repeat(VisibleText.LIMIT) + "… (7 more bytes)");
  }
}
