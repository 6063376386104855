package dev.mailmend.mend;

import static dev.mailmend.mend.Messages.WORD;
import static dev.mailmend.mend.Messages.bytes;
import static dev.mailmend.mend.Messages.check;
import static dev.mailmend.mend.Messages.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MenderTest {
  private static final String LEGACY = "=?iso-8859-1?Q?caf=E9?=";
  private static final String UTF8 = "caf\u00c3\u00a9";

  @Test
  void aFindingSaysWhereAndWhat() throws IOException {
    var out = new ByteArrayOutputStream();
    var in = new ByteArrayInputStream(bytes("X-A: b\r\nsubject: café\r\n\r\nbody"));
    List<Finding> findings = Messages.latin1().build().mend(in, out);

    assertThat(text(out.toByteArray())).isEqualTo("X-A: b\r\nsubject: " + WORD + "\r\n\r\nbody");
    assertThat(findings).hasSize(1);
    Finding finding = findings.get(0);
    assertThat(finding.code()).isEqualTo(Code.RAW_8BIT);
    assertThat(finding.part()).isEmpty();
    assertThat(finding.field()).isEqualTo("subject");
    assertThat(finding.offset()).isEqualTo(8);
    assertThat(finding.mended()).isTrue();
    assertThat(finding.charset()).isEqualTo("ISO-8859-1");
    finding.before()[0] = 0;
    assertThat(text(finding.before())).isEqualTo("subject: café\r\n");
    assertThat(text(finding.after())).isEqualTo("subject: " + WORD + "\r\n");
  }

  @Test
  void profilesDifferInWhatTheyRewrite() {
    String fields = "Subject: [[café|%s]]\nX-A: [[" + LEGACY + "|%s]]\n\n";
    check(Messages.latin1().build(), fields.formatted(WORD, WORD));
    check(Messages.latin1().profile(Profile.MINIMAL).build(), fields.formatted(WORD, LEGACY));
    check(Messages.latin1().profile(Profile.UTF8).build(), fields.formatted(UTF8, UTF8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-B: =?big5?Q?=B7=9D?= \u00D0\u009E\u00D1\u0082\u00D1\u0087\u00D1\u0091\u00D1\u0082 \u00C3\u00A9\n",
        "X-B: =?big5?Q?=4A=69=F8=ED=20=44=76=6F=F8=E1=6B?=\nSubject: =?unknown-8bit?Q?=D4=48=9E?=\n",
        "To: =?x?Q?=C8=B8=C0=C7=20=C0=DA=B7?= <a@b>\nSubject: =?euc-kr?Q?=C8=B8?=\n",
        "To: =?x?Q?=83=5C=83=74=83=67=95=5C=8E=A6=82=CC=89=EF=8B=63?= <a@b>\nTo: \"\u00B9\u00D8\u00D3\u00DA\u00CF\u00C2\u00D6\u00DC\u00CF\u00EE\u00C4\u00BF\u00BB\u00E1\u00D2\u00E9\u00B5\u00C4\u00B0\" <\u00B3\\@b.c>, \u0083\\\u0083t\u0083g\u0095\\\u008E\u00A6\u0082\u00CC\u0089\u00EF\u008Bc <d@e>\n",
        "Content-Disposition: attachment; filename=\"=?iso-8859-\u00BB\u00EBQ?=E9?=\"\nSubject: caf\u00E9\nFrom: J\u00F6rg <j@b>\n"
      })
  void aSecondPassChangesNothingThoughTheEvidenceHasChanged(String message) {
    for (Profile profile : Profile.values()) {
      Messages.keepingPromises(Mender.builder().profile(profile).build(), bytes(message), () -> 1);
    }
  }

  @Test
  void anUnknown8bitWordIsReadWithTheHelpOfTheHeader() {
    String header =
        "Content-Type: text/plain; charset=%s\nSubject: [[=?unknown-8bit?Q?=E4=E0=F0?=|%s]]\n";
    Mender mender = Mender.builder().build();
    check(mender, header.formatted("us-ascii", "=?UTF-8?B?0LTQsNGA?="));
    check(mender, header.formatted("windows-1255", "=?UTF-8?B?15TXkNeg?="));
  }

  @Test
  void aFieldCanBeExcludedOrGivenAGrammar() {
    Mender mender =
        Messages.latin1()
            .field("SUBJECT", FieldClass.NEVER_CHANGED)
            .field("X-Owner", FieldClass.ADDRESSES)
            .build();
    check(mender, "Subject: {keep}\nX-Owner: [[\"café\"|" + WORD + "]] <a@example.org>\n\n");
  }

  @ParameterizedTest
  @CsvSource({"Received, grammar", "From, grammar", "'X A', field name", "X-A:, field name"})
  void refusesAClassThatWouldChangeMeaning(String name, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Mender.builder().field(name, FieldClass.TEXT))
        .withMessageContaining(reason);
  }

  @Test
  void toBuilderKeepsEverySettingAndLeavesTheMenderAlone() {
    Mender mender =
        Mender.builder()
            .profile(Profile.UTF8)
            .signed(Signed.REPAIR)
            .assumeCharsets(Charset.forName("KOI8-R"))
            .guess(false)
            .nested(true)
            .legacyFilenames(true)
            .nfc(true)
            .maxFieldSize(99)
            .fix(Fix.MOJIBAKE, Fix.DATES)
            .field("X-A", FieldClass.TEXT)
            .build();
    Mender copy = mender.toBuilder().build();
    mender.toBuilder().fix(Fix.DUPLICATES).field("X-B", FieldClass.TEXT).build();
    assertThat(copy)
        .usingRecursiveComparison()
        .withEqualsForType(Charset::equals, Charset.class)
        .isEqualTo(mender);
  }

  @Test
  void aFailedReadIsNotSkippedOver() throws IOException {
    InputStream failsOnce =
        new SequenceInputStream(
            new ByteArrayInputStream(
                bytes("Subject: é\nContent-Type: multipart/x; boundary=b\n\n")),
            new InputStream() {
              private boolean failed;

              @Override
              public int read() throws IOException {
                return read(new byte[1], 0, 1);
              }

              @Override
              public int read(byte[] into, int offset, int length) throws IOException {
                if (failed) {
                  return -1;
                }
                failed = true;
                throw new IOException("timed out");
              }
            });
    try (InputStream mended = Mender.builder().build().open(failsOnce, finding -> {})) {
      assertThatIOException().isThrownBy(mended::readAllBytes).withMessage("timed out");
      assertThatIOException().isThrownBy(mended::read);
    }
  }

  @Test
  void oneMenderServesManyThreads() {
    Mender mender = Mender.builder().build();
    assertThat(IntStream.range(0, 2000).parallel().filter(i -> !mendsRight(mender, i))).isEmpty();
  }

  private static boolean mendsRight(Mender mender, int number) {
    byte[] mended = mender.mend(bytes("Subject: " + LEGACY + " " + number + "\n")).bytes();
    return text(mended).equals("Subject: " + WORD + " " + number + "\n");
  }
}
