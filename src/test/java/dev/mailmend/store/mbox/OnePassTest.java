package dev.mailmend.store.mbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.status.StoreFields;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An mbox is read once: what the scanner notes on its way must equal what a full reading gives. */
class OnePassTest {
  private static final String FROM = "From a@b Thu Aug 22 12:36:23 2002\n";
  private static final String LINE = "QUJD".repeat(19) + "\n";
  private static final String TOP =
      "Subject: caf\u00e9\nStatus: RO\nContent-Type: multipart/mixed; boundary=b\n\n";
  private static final String PART = "--b\nContent-Type: image/png; name=\"caf\u00e9.png\"\n\n";

  private static final Mender MENDER = Mender.builder().assumeCharsets(ISO_8859_1).build();

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void aLargeMessageIsKnownAndMendedAsIfItWereReadWhole(int seed) throws IOException {
    Random random = new Random(seed);
    List<String> pieces =
        List.of(PART, PART, "x--b\n", "--bb\n", "plain text\n", seed % 3 == 0 ? ">From me\n" : "");
    StringBuilder text = new StringBuilder(TOP);
    while (text.length() < 3 << 20) {
      text.append(pieces.get(random.nextInt(pieces.size())));
      // Each length ends near the end of a block, where the index begins and ends its stretches.
      int length = (1 << 13) * random.nextInt(40) - text.length() % (1 << 13) + random.nextInt(80);
      text.append(LINE.repeat(4300), 0, Math.max(0, length)).append('\n');
    }
    String entry = FROM + text + "--b--\n\n";
    entry = seed % 2 == 0 ? entry.replace("\n", "\r\n") : entry;

    for (Mail mail : lasting(Stores.file(dir, "mbox", entry + entry))) {
      Content whole = Content.of(bytesOf(mail.content()));
      Mending skimmed = Mending.of(MENDER, mail.content());

      assertThat(mail.content().index().id()).isEqualTo(ContentId.of(whole));
      assertThat(skimmed.changed()).isTrue();
      assertThat(Arrays.mismatch(bytesOf(skimmed.content()), MENDER.mend(whole.inMemory()).bytes()))
          .isEqualTo(-1);
    }
  }

  @Test
  void aSmallMessageHasTheIdThatItsBytesAloneGive() throws IOException {
    List<String> fields =
        new ArrayList<>(List.of("X-Mozilla-News-Host: a\n", "List-Id: b\n", " fold\n", "lines:\n"));
    Stream.of(StoreFields.Name.values()).forEach(name -> fields.add(name.line("1") + "\n"));
    List<String> text =
        List.of("\n", "\n", "a\n", "Lines: 1\n", "a >From b\n", ">From c\n", "\r\n", "\0\n");
    Random random = new Random(1);
    StringBuilder mbox = new StringBuilder();
    for (int i = 0; i < 2000; i++) {
      String body =
          random.ints(i % 4, 0, text.size()).mapToObj(text::get).collect(Collectors.joining());
      mbox.append(FROM).append("Subject: a\n");
      if (i % 5 == 0) {
        body = "\n" + FROM + "Subject: inner\n\n" + body;
        mbox.append("Content-Length: ").append(body.length()).append('\n');
      }
      random.ints(i % 7, 0, fields.size()).mapToObj(fields::get).forEach(mbox::append);
      mbox.append('\n').append(body).append('\n');
    }

    int noted = 0;
    for (Mail mail : lasting(Stores.file(dir, "mbox", mbox.toString()))) {
      byte[] bytes = bytesOf(mail.content());
      noted += mail.content().notedId() == null ? 0 : 1;
      assertThat(ContentId.of(mail.content()))
          .as(new String(bytes, ISO_8859_1))
          .isEqualTo(ContentId.of(Content.of(bytes)));
    }
    assertThat(noted).isGreaterThan(500);
  }

  @Test
  void attachmentsAreReadOnceBeforeTheyAreWritten() throws IOException {
    String large = FROM + TOP + (PART + LINE.repeat(40_000)).repeat(2) + "--b--\n\n";
    byte[] file =
        ((FROM + TOP + LINE.repeat(5000) + "\n").repeat(3) + large).repeat(2).getBytes(ISO_8859_1);
    AtomicLong read = new AtomicLong();
    Bytes counted =
        (position, into, offset, length) -> {
          int count = (int) Math.min(length, file.length - position);
          if (count <= 0) {
            return -1;
          }
          System.arraycopy(file, (int) position, into, offset, count);
          read.addAndGet(count);
          return count;
        };
    List<ContentId> ids = new ArrayList<>();

    try (MboxScanner scanner = new MboxScanner(Path.of("in"), counted, file.length, null)) {
      for (MboxScanner.Found found = scanner.next(); found != null; found = scanner.next()) {
        ids.add(Mending.of(MENDER, found.message()).identity().original());
      }
    }

    assertThat(ids).hasSize(8);
    assertThat(read.get()).isBetween((long) file.length, file.length * 11L / 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"out", "out.gz"})
  void releasedMailIsCopiedExactlyWithOrWithoutItsNeighbours(String name) throws IOException {
    List<String> entries = new ArrayList<>();
    Random random = new Random(1);
    for (int i = 0; i < 300; i++) {
      String body = LINE.repeat(random.nextInt(i == 150 ? 1 : 600) + (i == 150 ? 20_000 : 0));
      entries.add(FROM + "Subject: " + i + "\n\n" + (i % 7 == 0 ? ">From me\n" : "") + body + "\n");
    }
    List<Mail> all = lasting(Stores.file(dir, "mbox", String.join("", entries)));
    List<Mail> chosen = new ArrayList<>();
    StringBuilder expected = new StringBuilder();
    for (int i = 0; i < all.size(); i++) {
      if (i % 11 != 3) {
        boolean changed = i % 13 == 5;
        chosen.add(
            changed ? Stores.replacing("Subject", "SUBJECT!").apply(all.get(i)) : all.get(i));
        expected.append(changed ? entries.get(i).replace("Subject", "SUBJECT!") : entries.get(i));
        all.get(i).content().release();
        assertThat(all.get(i).content().inMemory()).isNull();
      }
    }

    Path out = dir.resolve(name);
    Stores.write(Format.MBOX, out, chosen.toArray(Mail[]::new));

    String written = name.endsWith(".gz") ? Stores.gunzip(out) : Stores.text(out);
    assertThat(written.contentEquals(expected)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"out", "out.gz"})
  void editsAreSplicedIntoReleasedMailAsIfItWereFramedAnew(String name) throws IOException {
    Random random = new Random(1);
    List<String> parts =
        List.of(PART + LINE, PART + LINE.repeat(700), ">From me\n", "text\n", LINE);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 200; i++) {
      String body = i == 100 ? (PART + LINE.repeat(9000)).repeat(2) : "";
      body +=
          random.ints(i % 4, 0, parts.size()).mapToObj(parts::get).collect(Collectors.joining());
      String length = i % 9 == 0 ? "Content-Length: " + body.length() + "\n" : "";
      text.append(FROM)
          .append(i % 17 == 0 ? "Subject: caf\u00e9\n" : length + TOP + body)
          .append('\n');
    }
    List<Mail> spliced = new ArrayList<>();
    List<Mail> framed = new ArrayList<>();
    for (Mail mail : lasting(Stores.file(dir, "mbox", text + FROM + "Subject: caf\u00e9"))) {
      Content mended = Mending.of(MENDER, mail.content()).content();
      framed.add(mail.with(Content.of(bytesOf(mended))));
      spliced.add(mail.with(mended));
      mail.content().release();
      mended.release();
    }
    assertThat(spliced)
        .filteredOn(mail -> mail.content().inMemory() == null)
        .hasSizeBetween(100, 190);

    for (List<Mail> mails : List.of(spliced, framed)) {
      Mail[] twice = Stream.concat(mails.stream(), mails.stream()).toArray(Mail[]::new);
      Stores.write(Format.MBOX, dir.resolve(mails.equals(framed) ? "framed" : name), twice);
    }

    Path out = dir.resolve(name);
    String written = name.endsWith(".gz") ? Stores.gunzip(out) : Stores.text(out);
    assertThat(written.equals(Stores.text(dir.resolve("framed")))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\u00ef\u00bb\u00bf"})
  void anObsoleteFromFieldAtTheStartOfAFileIsNotQuoted(String mark) throws IOException {
    String message = "From : a@b\nTo: c@d\nSubject: s\n\ntext\n";
    Mail mail =
        lasting(Stores.file(dir, "mbox", mark + message + "\n" + FROM + message.replace(" :", ":")))
            .get(0);

    Stores.write(Format.MBOX, dir.resolve("out.gz"), mail);

    assertThat(Stores.gunzip(dir.resolve("out.gz"))).contains("\n" + message);
  }

  /** Dovecot moves messages within a file like this, when it needs room for flags. */
  @ParameterizedTest
  @ValueSource(strings = {"out", "out.gz"})
  void mailThatHasMovedSinceItWasFoundIsNotWritten(String name) throws IOException {
    String rest = (FROM + "Subject: later\n\n" + LINE.repeat(100) + "\n").repeat(20);
    Path mbox = Stores.file(dir, "mbox", FROM + "A: 1\n\n" + FROM + "B:   2\n\n" + rest);
    List<Mail> all = lasting(mbox);
    all.forEach(mail -> mail.content().release());
    Files.writeString(mbox, FROM + "A:   1\n\n" + FROM + "B: 2\n\n" + rest + rest);

    assertThatThrownBy(() -> Stores.write(Format.MBOX, dir.resolve(name), all.toArray(Mail[]::new)))
        .hasMessageContaining("rewrote it");
    assertThat(dir.resolve(name)).isEmptyFile();
  }

  /** The job tries a folder again only after a temporary failure. */
  @ParameterizedTest(name = "{0}, mended {1}, to {2}")
  @CsvSource({
    "shifted, false, MBOX, TEMPORARY, rewrote it",
    "shifted, true, MBOX, TEMPORARY, rewrote it",
    "shifted, true, MAILDIR, TEMPORARY, rewrote it",
    "edited, false, EML, TEMPORARY, rewrote it",
    "edited, true, MBOX, TEMPORARY, rewrote it",
    "emptied, false, MBOX, TEMPORARY, rewrote it",
    "removed, true, MAILDIR, TEMPORARY, rewrote it",
    "unreadable, false, MBOX, IO, cannot read",
    "unreadable, true, MAILDIR, IO, cannot read"
  })
  void aSourceThatFailsWhileItsMailIsWrittenGetsTheBlame(
      String change, boolean mended, Format to, StoreException.Kind kind, String text)
      throws IOException {
    String message = TOP + LINE.repeat(15_000) + "end\n\n";
    Path mbox = Stores.file(dir, "mbox", FROM + message);
    Mail found = lasting(mbox).get(0);
    Mail mail = mended ? found.with(Mending.of(MENDER, found.content()).content()) : found;
    switch (change) {
      case "shifted" -> Stores.file(dir, "mbox", FROM + "X-UID: 1\n" + message);
      case "edited" -> Stores.file(dir, "mbox", FROM + message.replace("end", "END"));
      case "emptied" -> Stores.file(dir, "mbox", "");
      default -> Files.delete(mbox);
    }
    if (change.equals("unreadable")) {
      Files.createDirectory(mbox);
    }

    assertThatThrownBy(() -> Stores.write(to, dir.resolve("out"), mail))
        .hasMessageContaining(text)
        .isInstanceOfSatisfying(StoreException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    assertThat(Stores.read(to, dir.resolve("out")).texts()).isEmpty();
  }

  private static List<Mail> lasting(Path mbox) throws IOException {
    Source source = Stores.source(Format.MBOX, mbox);
    List<Mail> all = new ArrayList<>();
    source.read(source.folders().get(0), all::add);
    assertThat(all).isNotEmpty();
    return all;
  }

  private static byte[] bytesOf(Content content) throws IOException {
    try (InputStream in = content.open()) {
      return in.readAllBytes();
    }
  }
}
