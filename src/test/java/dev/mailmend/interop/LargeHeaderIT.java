package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.mend.Mender;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Headers of megabytes, several at once, in a heap that has room for one of them. */
class LargeHeaderIT {
  private static final int SIZE = 2 << 20;

  /** A header's start, the piece that is repeated with its number for each #, and its end. */
  private static final String[][] HEADERS = {
    {"To:", " Jörg Müller <user@example.org>,\n", " a@b"},
    {"To: a@b", ",", ""},
    {"To: a@b (", "(Grüße)", ")"},
    {"Subject:", " Grüße aus München\n", ""},
    {"Subject:", " =?l1?q?=E9?=", ""},
    {"Content-Disposition: a; n*0*=l1''", ";\n n*#*=" + "%E9".repeat(20), ""},
    {"", "a:\n", "Subject: Grüße"},
    {"", "a: =?l1?q?=E9?=\n", "b: c"}
  };

  @TempDir Path dir;

  @Test
  void aBatchMendsThemInTurn() throws Exception {
    StringBuilder jobs = new StringBuilder("source,dest\n");
    List<byte[]> messages = new ArrayList<>();
    for (int i = 0; i < HEADERS.length; i++) {
      messages.add(message(HEADERS[i]));
      Path source = Files.createDirectory(dir.resolve("in" + i));
      Files.write(source.resolve("1.eml"), messages.get(i));
      jobs.append("eml:%s,eml:%s\n".formatted(source, dir.resolve("out" + i)));
    }
    Path list = Files.writeString(dir.resolve("jobs.csv"), jobs);

    new Mailmend(dir)
        .jvm("-Xmx80m")
        .jvm("-Xmn8m")
        .run("batch", list, "--parallel", HEADERS.length)
        .expect(0);

    Mender mender = Mender.builder().build();
    for (int i = 0; i < HEADERS.length; i++) {
      byte[] mended = Files.readAllBytes(dir.resolve("out" + i + "/1.eml"));
      assertThat(Arrays.mismatch(mended, messages.get(i))).as("first change in %d", i).isPositive();
      assertThat(Arrays.mismatch(mended, mender.mend(messages.get(i), finding -> {})))
          .as("first difference in %d", i)
          .isNegative();
    }
  }

  /**
   * The heap has no room for the mended keywords beside the work on them, and the file name's
   * mended form is longer than any string that the JSON parser takes.
   */
  @Test
  void fieldsThatGrowManyTimesAreMendedAndRestored() throws Exception {
    String words = "Привет из Москвы ";
    String mbox =
        Stream.of(
                "Content-Disposition: a; filename=\"" + words.repeat(180_000) + "\"",
                "Keywords: " + "да,".repeat(700_000) + "a")
            .map(field -> "From a@b Thu Jan  1 00:00:00 2015\nFrom: a@b\n" + field + "\n\nbody\n\n")
            .collect(Collectors.joining());
    Path source = Files.writeString(dir.resolve("in.mbox"), mbox, Charset.forName("KOI8-R"));
    Path mended = dir.resolve("out.mbox");
    Path restored = dir.resolve("back.mbox");
    Mailmend mailmend = new Mailmend(dir).jvm("-Xmx64m").jvm("-Xmn8m");

    mailmend.run("run", source, "mbox:" + mended).expect(0);
    mailmend.run("restore", mended, "mbox:" + restored).expect(0);

    assertThat(Files.size(mended)).isGreaterThan(4 * Files.size(source));
    assertThat(Files.mismatch(source, restored)).as("first difference").isNegative();
  }

  private static byte[] message(String[] header) {
    StringBuilder text = new StringBuilder("From: a@b\n").append(header[0]);
    for (int number = 1; text.length() < SIZE; number++) {
      text.append(header[1].replace("#", Integer.toString(number)));
    }
    return text.append(header[2]).append("\n\nbody\n").toString().getBytes(ISO_8859_1);
  }
}
