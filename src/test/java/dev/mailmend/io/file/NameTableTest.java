package dev.mailmend.io.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class NameTableTest {
  @Test
  void keepsEachNumberWhenItMovesFromMemoryToAFile() throws IOException {
    int names = 200_000;
    try (NameTable table = new NameTable()) {
      for (int i = 1; i <= names; i++) {
        table.put(i + ".host", i);
      }
      table.put("7.host", -7);
      int wrong = 0;
      for (int i = 1; i <= names; i += 3) {
        wrong += table.get(i + ".host") == (i == 7 ? -7 : i) && table.get(i + ".x") == 0 ? 0 : 1;
      }
      assertThat(wrong).isZero();
    }
  }
}
