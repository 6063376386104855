package dev.mailmend.store.mbox;

import static dev.mailmend.store.mbox.SplittingTest.FROM;
import static dev.mailmend.store.mbox.SplittingTest.GIT;
import static dev.mailmend.store.mbox.SplittingTest.OPEN;
import static dev.mailmend.store.mbox.SplittingTest.PSEUDO;
import static dev.mailmend.store.mbox.SplittingTest.letter;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.StoreException;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.mbox.format.MboxOrigin;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.mbox.format.MboxTail;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Whatever is written reads back, and no input makes the reader lose a byte. */
class MboxPropertiesTest {
  private static final List<String> SEPARATORS =
      List.of(
          FROM,
          "From - Tue Mar 03 10:00:00 2015\n",
          "From 14@xxx Tue Mar 03 10:00:00 +0000 2015\n",
          "From ???@??? Tue Mar 03 10:00 2015\n",
          "From \n",
          "From a@b\n",
          "From - Tue Mar 03 2015 10:00:00\n",
          "From a@b Tue, 3 Mar 2015 10:00:00 +0100\n",
          "From a@b 2015-03-03 10:00:00\n");

  /** Lines that stay in their message even where nobody quotes them. */
  private static final List<String> PROSE =
      List.of(
          "\n",
          "text\n",
          "From here on\n",
          "From 10:00:00 to noon,\n",
          "Note: this\n",
          "--\n",
          "so From me\n");

  private static final List<String> LOOKALIKES =
      List.of(
          FROM + letter("inner"),
          GIT + letter("patch"),
          "\n" + FROM,
          ">" + FROM,
          ">>From x\n",
          "From \n");

  private static final List<String> ODDITIES =
      List.of(
          OPEN,
          "\n--part--\n",
          "--part\n",
          "x" + FROM + letter("glued"),
          "Content-Type: message/rfc822\n",
          "From MAILER-DAEMON Thu Aug 22 12:36:23 2002\n",
          "\0\n",
          "\r\n",
          "\u00EF\u00BB\u00BF" + FROM + letter("marked"));

  private enum Dialect {
    MBOXRD,
    MBOXCL2,
    UNQUOTED
  }

  @Property(seed = "1", tries = 400, shrinking = ShrinkingMode.OFF)
  void eachProgramsMboxReadsBack(@ForAll Random random, @ForAll Dialect dialect)
      throws IOException {
    String separator = pick(random, SEPARATORS);
    String lineEnd = random.nextInt(4) == 0 ? "\r\n" : "\n";
    String gap = random.nextBoolean() ? "\n" : "";
    StringBuilder mbox = new StringBuilder(random.nextInt(8) == 0 ? PSEUDO : "");
    List<String> messages = new ArrayList<>();
    for (int i = random.nextInt(5); i >= 0; i--) {
      String tricky = lines(random, PROSE, LOOKALIKES) + "end\n";
      String message =
          switch (dialect) {
            case MBOXRD -> letter("m" + i) + tricky;
            case MBOXCL2 ->
                "Content-Length: "
                    + ("body\n" + tricky).replace("\n", lineEnd).length()
                    + "\n"
                    + letter("m" + i)
                    + tricky;
            case UNQUOTED ->
                random.nextBoolean()
                    ? letter("m" + i) + lines(random, PROSE) + "end\n"
                    : OPEN + FROM + letter("attached") + tricky + "--part--\n";
          };
      messages.add(message.replace("\n", lineEnd));
      mbox.append(separator)
          .append(dialect == Dialect.MBOXRD ? message.replaceAll("(?m)^(>*From )", ">$1") : message)
          .append(gap);
    }
    String text = mbox.toString().replace("\n", lineEnd);
    String file =
        switch (random.nextInt(12)) {
          case 0 -> Stores.gzip(text);
          case 1 -> new String(text.getBytes(UTF_16), ISO_8859_1);
          case 2 -> lineEnd.equals("\n") ? text.replace('\n', '\r') : text;
          default -> text;
        };
    assertThat(read(file).texts()).as(text).isEqualTo(messages);
  }

  @Property(seed = "2", tries = 400, shrinking = ShrinkingMode.OFF)
  void anyMessageReadsBackFromOurOwn(@ForAll Random random) throws IOException {
    List<String> messages = new ArrayList<>();
    for (int i = random.nextInt(5); i >= 0; i--) {
      messages.add(
          (random.nextBoolean() ? letter("m") : "") + lines(random, PROSE, LOOKALIKES, ODDITIES));
    }
    String mbox = write(messages.stream().map(message -> Stores.mail(message, "")).toList());
    assertThat(read(mbox).texts()).as(mbox).isEqualTo(messages);
  }

  @Property(seed = "3", tries = 1000, shrinking = ShrinkingMode.OFF)
  void aMutatedMboxLosesNoByte(@ForAll Random random) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(4); i >= 0; i--) {
      String length = random.nextInt(4) == 0 ? "Content-Length: " + random.nextInt(200) + "\n" : "";
      text.append(
          pick(random, SEPARATORS)
              + length
              + letter("m")
              + lines(random, PROSE, LOOKALIKES, ODDITIES));
    }
    for (int i = random.nextInt(6); i >= 0 && !text.isEmpty(); i--) {
      int at = random.nextInt(8) == 0 ? 0 : random.nextInt(text.length());
      String put =
          random.nextBoolean()
              ? ""
              : random.nextBoolean() ? pick(random, SEPARATORS) : "" + (char) random.nextInt(256);
      text.replace(at, at + random.nextInt(60), put);
    }
    String mbox = text.toString();
    Stores.Seen seen;
    try {
      seen = read(mbox);
    } catch (StoreException refusal) {
      assertThat(mbox).as(refusal.getMessage()).doesNotStartWith(FROM);
      return;
    }
    if (seen.mail.isEmpty()) {
      assertThat(mbox.isBlank() || !seen.remarks.isEmpty()).as(mbox).isTrue();
      return;
    }
    MboxOrigin first = (MboxOrigin) seen.mail.get(0).origin();
    int damaged = (int) first.start() - first.preamble().length();
    assertThat(
            seen.remarks.stream()
                .anyMatch(remark -> remark.contains("its first " + damaged + " bytes")))
        .isEqualTo(damaged > 0);
    String copy = write(seen.mail);
    assertThat(
            first.separator().isEmpty() ? copy.replaceFirst("From MAILER-DAEMON .*\n", "") : copy)
        .isEqualTo(mbox.substring(damaged));
  }

  private static Stores.Seen read(String mbox) throws IOException {
    byte[] file = mbox.getBytes(ISO_8859_1);
    Bytes bytes =
        (position, into, offset, length) -> {
          int count = (int) Math.min(length, file.length - position);
          if (position >= file.length) {
            return -1;
          }
          System.arraycopy(file, (int) position, into, offset, count);
          return count;
        };
    Stores.Seen seen = new Stores.Seen();
    try (MboxScanner scanner = new MboxScanner(Path.of("in"), bytes, file.length, null)) {
      MboxReader.read(scanner, Folder.TOP, MessageChoice.ALL, seen);
    }
    return seen;
  }

  private static String write(List<Mail> mails) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    MboxTail tail = new MboxTail();
    for (Mail mail : mails) {
      tail.append(mail, out);
    }
    return out.toString(ISO_8859_1);
  }

  @SafeVarargs
  private static String lines(Random random, List<String>... kinds) {
    StringBuilder lines = new StringBuilder();
    for (int i = random.nextInt(7); i > 0; i--) {
      lines.append(pick(random, kinds[random.nextInt(kinds.length)]));
    }
    return lines.toString();
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
