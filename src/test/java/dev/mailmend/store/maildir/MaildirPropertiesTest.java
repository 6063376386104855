package dev.mailmend.store.maildir;

import static dev.mailmend.store.local.Format.MAILDIR;
import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Flags;
import dev.mailmend.store.Mail;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is written reads back, and no name or control file hides a message. */
class MaildirPropertiesTest {
  private static final List<String> FLAGS =
      List.of(Flags.SEEN, Flags.DELETED, Flags.DRAFT, "$Work", "Später");
  private static final List<String> NAME_PARTS =
      List.of(
          "1425376800",
          "99999999999999999999",
          ".",
          ",S=",
          ",U=7",
          ":2,",
          ";2,",
          "!2,",
          ":1,",
          "S",
          "az",
          "é",
          "\u0663",
          " ");
  private static final List<String> CONTROL_PARTS =
      List.of("0", "26", "99", "-1", " ", ":", "\n", "\n\n", "m1", "\\Deleted", "\0", "\u00FF");

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void whatIsWrittenReadsBack(int seed) throws IOException {
    Random random = new Random(seed);
    if (seed % 2 == 0) {
      file(dir, "courierimapuiddb", "");
    }
    List<Mail> written = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      byte[] body = new byte[random.nextInt(200)];
      random.nextBytes(body);
      List<String> flags = FLAGS.stream().filter(flag -> random.nextBoolean()).toList();
      written.add(
          Stores.mail(
              "Subject: " + i + "\n\n" + new String(body, ISO_8859_1), String.join(" ", flags)));
    }
    Stores.write(MAILDIR, dir, written.toArray(Mail[]::new));
    assertThat(Stores.read(MAILDIR, dir).mail)
        .map(MaildirPropertiesTest::facts)
        .containsExactlyInAnyOrderElementsOf(
            written.stream().map(MaildirPropertiesTest::facts).toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void oddNamesAndControlFilesHideNoMessage(int seed) throws IOException {
    Random random = new Random(seed);
    Files.createDirectories(dir.resolve("new"));
    file(
        dir,
        seed % 2 == 0 ? "dovecot-keywords" : "courierimapkeywords/:list",
        jumble(random, CONTROL_PARTS, 200));
    file(
        dir,
        seed % 2 == 0 ? "subscriptions" : "courierimapsubscribed",
        jumble(random, CONTROL_PARTS, 20));
    List<String> whole = new ArrayList<>();
    int cut = 0;
    for (int i = 0; i < 40; i++) {
      String message = "Subject: " + i + "\n\n" + jumble(random, CONTROL_PARTS, 9);
      String stored = i % 4 == 0 ? Stores.gzip(message) : message;
      boolean damaged = i % 8 == 0;
      String name =
          jumble(random, List.of("7", "1425376800", "\u0663"), 2)
              + "m"
              + i
              + "x"
              + jumble(random, NAME_PARTS, 6);
      file(
          dir,
          (random.nextBoolean() ? "cur/" : "new/") + name,
          damaged ? stored.substring(0, 2 + random.nextInt(stored.length() - 2)) : stored);
      if (damaged) {
        cut++;
      } else {
        whole.add(message);
      }
    }
    Stores.Seen seen = Stores.read(MAILDIR, dir);
    assertThat(seen.texts()).containsExactlyInAnyOrderElementsOf(whole);
    assertThat(seen.remarks).hasSize(cut).allMatch(remark -> remark.startsWith("unreadable"));
    assertThat(seen.flags()).noneMatch(flags -> Flags.parse(flags).has(Flags.DELETED));
  }

  private static List<Object> facts(Mail mail) {
    return List.of(Stores.text(mail), mail.entry().flags(), mail.entry().arrival());
  }

  private static String jumble(Random random, List<String> parts, int most) {
    return String.join(
        "", random.ints(random.nextInt(most + 1), 0, parts.size()).mapToObj(parts::get).toList());
  }
}
