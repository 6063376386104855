package dev.mailmend.mend;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;

/**
 * For any message: nothing is thrown, a second pass changes nothing, the findings undo the changes,
 * and an array and a stream in any reads give the same result.
 */
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class MessagePropertiesTest {
  private static final List<String> LINES =
      List.of(
          "",
          "",
          "--a",
          "--a--",
          "--b",
          "--b--",
          "-",
          " folded é",
          "\t",
          "stray é",
          "boundary=a",
          "Content-Type: multipart/mixed;",
          "Content-Type: =?latin1?Q?multipart/mixed;_boundary=3Db;_name=3D=E9?=",
          "From a Thu Aug 22 12:36:23 2002",
          "Content-Type: multipart/mixed; boundary=a",
          "Content-Type: multipart/digest; boundary=\"b\"",
          "Content-Type: multipart/signed; boundary=b",
          "Content-Type: message/rfc822",
          "Content-Type: text/plain; charset=koi8-r; name=é",
          "Content-Disposition: attachment; filename=\"=?iso-8859-1?Q?=E9?=\"",
          "Subject: café",
          "Subject: =?iso-8859-1?Q?caf=E9?=",
          "Subject: plain",
          "From: Jörg <j@example.org>",
          "To: a@example.org,, =?koi8-r?B?8NLJ18XU?= <b@example.org>",
          "X-A: \u00c3\u00a9",
          "Subject: =?unknown-8bit?Q?=A4=40=B0?=",
          "Cc: \"\u0095\\\u008c\" <\u00f6\u00d3@example.org>, \u00c8\u00b8\u00c0 <c@example.org>",
          "Date: 3 Mar 09 10:15 GMT",
          "Date:",
          "Received: by é; Tue, 3 Mar 2009 10:15:00 +0100",
          "DKIM-Signature: d=example.org; h=subject:date:from");

  @Property(seed = "1", tries = 1500)
  void promisesHoldForMail(
      @ForAll("menders") Mender mender, @ForAll("mail") String message, @ForAll long seed) {
    keepPromises(mender, Messages.bytes(message), seed);
  }

  @Property(seed = "2", tries = 1000)
  void promisesHoldForDamagedMail(
      @ForAll("menders") Mender mender, @ForAll("mail") String message, @ForAll long seed) {
    byte[] bytes = Messages.bytes(message);
    Random random = new Random(seed);
    for (int i = 0; i < bytes.length / 40; i++) {
      bytes[random.nextInt(bytes.length)] =
          (byte) (random.nextBoolean() ? random.nextInt() : "\r\n :-".charAt(random.nextInt(5)));
    }
    keepPromises(mender, bytes, seed);
  }

  @Property(seed = "3")
  void promisesHoldForAnyBytes(
      @ForAll("menders") Mender mender, @ForAll byte[] bytes, @ForAll long seed) {
    keepPromises(mender, bytes, seed);
    keepPromises(mender, Messages.bytes("Subject: " + Messages.text(bytes)), seed);
  }

  @Property(seed = "6")
  void allFixesTogetherSettleInOnePass(@ForAll("interplay") String message) {
    keepPromises(Mender.builder().fix(Fix.values()).build(), Messages.bytes(message), 0);
  }

  /** One fix changes what another reads. */
  @Provide
  Arbitrary<String> interplay() {
    return Arbitraries.of(
        "Content-Type: text/html\nContent-Type: text/html\n\nGrüße\n",
        "Received: by a; 010 (é\n\n",
        "Received: by a; Tue, 3 Mar 2009 10:15:00 +0100 (é;é)\n\n",
        "Received: by a; Tue, 3\0Mar 2009 10:15:00 +0100\n\n",
        "To: a@b\nDate: 3\0Mar 09 10:15 GMT\n\n",
        "To: a@b\nDate: 010 (é\n\n");
  }

  @Property(seed = "4")
  void aPlainBodyNeverChanges(@ForAll("menders") Mender mender, @ForAll("mail") String body) {
    byte[] mended = mender.mend(Messages.bytes("Subject: é\n\n" + body)).bytes();
    assertThat(Messages.text(mended)).endsWith("\n\n" + body);
  }

  /** These are the rules by which Cyrus takes a header, and keeps it as it is. */
  @Property(seed = "5")
  void aRepairedHeaderIsFieldsInAscii(@ForAll("mail") String rest) {
    Mender mender = Mender.builder().signed(Signed.REPAIR).fix(Fix.STRUCTURE).build();
    String message = "To: a@b\n" + rest.replace("\r\n", "\n").replace('\r', '\n');
    // An 8-bit boundary has to stay.
    Assume.that(!Pattern.compile("boundary.*\n[ \t]").matcher(message).find());
    String mended = Messages.text(mender.mend(Messages.bytes(message)).bytes()).replace("\r", "");

    assertThat(mended).matches("(?s)(?:(?:[!-9;-~]+:|[ \t])[\t -~]*\n)+(?:\n.*)?");
  }

  @Provide
  Arbitrary<String> mail() {
    Arbitrary<String> lines =
        Arbitraries.of(LINES).list().ofMaxSize(30).map(list -> String.join("\n", list));
    Arbitrary<String> start =
        Arbitraries.of("", "Subject: é\n", MimeStructureTest.multipart("mixed", "a") + "--a\n");
    return Combinators.combine(start, lines, Arbitraries.of("\n", "\r\n", "\r"))
        .as((first, rest, end) -> (first + rest).replace("\n", end));
  }

  @Provide
  Arbitrary<Mender> menders() {
    Arbitrary<Boolean> flag = Arbitraries.of(true, false);
    Arbitrary<Set<Fix>> fixes = Arbitraries.of(Fix.class).set();
    return Combinators.combine(
            Arbitraries.of(Profile.class), Arbitraries.of(Signed.class), flag, flag, fixes)
        .as(
            (profile, signed, nested, guess, chosen) ->
                Mender.builder()
                    .profile(profile)
                    .signed(signed)
                    .nested(nested)
                    .guess(guess)
                    .fix(chosen.toArray(Fix[]::new))
                    .build());
  }

  private static void keepPromises(Mender mender, byte[] message, long seed) {
    Random random = new Random(seed);
    int most = 1 + random.nextInt(50);
    Messages.keepingPromises(mender, message, () -> 1 + random.nextInt(most));
  }
}
