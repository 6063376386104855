package dev.mailmend.mend;

import static dev.mailmend.mend.Messages.remarks;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.codec.Code;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsTest {
  private static final Mender MENDER = Messages.latin1().nested(true).build();
  private static final String MIXED = MimeStructureTest.multipart("mixed", "b");
  private static final int MAX_HEADER = 8 << 20;

  @Test
  void mendsAHeaderOfEightMebibytes() {
    byte[] message = Messages.bytes(Messages.before(headerOf(MAX_HEADER, "{fix}")));
    assertThat(MENDER.mend(message).findings()).singleElement().matches(Finding::mended);
  }

  @Test
  void copiesTheRestFromALargerHeaderOn() {
    String template =
        "Subject: {fix}\n"
            + MIXED
            + "--b\n"
            + headerOf(MAX_HEADER + 1, "{keep}")
            + "--b\nX-A: {keep}\n";
    byte[] message = Messages.bytes(Messages.before(template));
    Mended mended = Messages.keepingPromises(MENDER, message, () -> 10_000);
    assertThat(Messages.text(mended.bytes()).equals(Messages.after(template))).isTrue();
    assertThat(remarks(mended.findings())).containsExactly(Code.HEADER_TOO_LARGE);
    assertThat(mended.findings().get(1).detail()).contains("8 MiB");
  }

  @Test
  void leavesAValueWhoseSectionsGoOnPastTheLimit() {
    String sections =
        IntStream.rangeClosed(0, 150_000)
            .mapToObj(number -> ";\n n*" + number + "*=%E9")
            .collect(Collectors.joining());
    byte[] message = Messages.bytes("Content-Type: a/b" + sections + "\n\n");
    Mended mended = MENDER.mend(message);
    assertThat(mended.bytes() == message).isTrue();
    assertThat(remarks(mended.findings())).containsExactly(Code.MALFORMED_PARAMETER);
  }

  @Test
  void mendsAHundredLevelsAndCopiesTheRestBelow() {
    assertThat(remarks(Messages.check(MENDER, levels(100) + "X-A: {fix}\n\n--b0\nX-A: {fix}\n")))
        .isEmpty();
    assertThat(remarks(Messages.check(MENDER, levels(101) + "X-A: {keep}\n\n--b0\nX-A: {keep}\n")))
        .containsExactly(Code.NESTING_TOO_DEEP);
  }

  @Test
  void attachedMessagesCountAsLevels() {
    String template = "Content-Type: message/rfc822\n\n".repeat(5000) + "Subject: {keep}\n";
    assertThat(remarks(Messages.check(MENDER, template))).containsExactly(Code.NESTING_TOO_DEEP);
  }

  @Test
  void oneHugeFieldHasFewAndShortFindings() {
    String field = "Subject: " + "=?x?Q?=E9?= é \u0001".repeat(20_000) + "\n";
    assertThat(MENDER.mend(Messages.bytes(field)).findings())
        .hasSizeBetween(1, Code.values().length)
        .allMatch(finding -> finding.detail().length() < 300);
  }

  /** The walker reads into the one array that it holds, so that array's size is its memory. */
  @ParameterizedTest
  @ValueSource(strings = {"x", "text\n", "-\n", "--\n", "--b\n\n"})
  void holdsNoBody(String unit) throws IOException {
    byte[] block = Messages.bytes(unit.repeat(100_000));
    List<InputStream> blocks = new ArrayList<>();
    blocks.add(new ByteArrayInputStream(Messages.bytes(MIXED + "--b\n\n")));
    IntStream.range(0, 10).forEach(i -> blocks.add(new ByteArrayInputStream(block)));
    int[] largest = {0};
    InputStream in =
        new SequenceInputStream(Collections.enumeration(blocks)) {
          @Override
          public int read(byte[] into, int offset, int length) throws IOException {
            largest[0] = Math.max(largest[0], into.length);
            return super.read(into, offset, length);
          }
        };
    assertThat(MENDER.mend(in, OutputStream.nullOutputStream())).isEmpty();
    assertThat(largest[0]).isBetween(1, 128 << 10);
  }

  @Test
  void countsOffsetsPastTwoGibibytes() throws IOException {
    byte[] block = new byte[1 << 20];
    String start = MIXED + "--b\n\n";
    List<InputStream> blocks = new ArrayList<>();
    blocks.add(new ByteArrayInputStream(Messages.bytes(start)));
    IntStream.range(0, 2049).forEach(i -> blocks.add(new ByteArrayInputStream(block)));
    blocks.add(new ByteArrayInputStream(Messages.bytes("\n--b\nX-A: é\n")));
    InputStream in = new SequenceInputStream(Collections.enumeration(blocks));
    assertThat(MENDER.mend(in, OutputStream.nullOutputStream()))
        .extracting(Finding::offset)
        .containsExactly(start.length() + 2049L * block.length + "\n--b\n".length());
  }

  private static String headerOf(int size, String subject) {
    String first = "Subject: " + subject + "\n";
    String line = "X-Pad: " + "a".repeat(92) + "\n";
    int rest = size - Messages.before(first).length() - line.length();
    String last = "X-Pad: " + "a".repeat(92 + rest % line.length()) + "\n";
    return first + line.repeat(rest / line.length()) + last + "\n";
  }

  private static String levels(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> MimeStructureTest.multipart("mixed", "b" + i) + "--b" + i + "\n")
        .collect(Collectors.joining());
  }
}
