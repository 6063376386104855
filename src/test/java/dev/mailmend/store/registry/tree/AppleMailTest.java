package dev.mailmend.store.registry.tree;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.registry.tree.SampleTrees.PROPERTIES;
import static dev.mailmend.store.registry.tree.SampleTrees.emlx;
import static dev.mailmend.store.registry.tree.SampleTrees.failures;
import static dev.mailmend.store.registry.tree.SampleTrees.files;
import static dev.mailmend.store.registry.tree.SampleTrees.letter;
import static dev.mailmend.store.registry.tree.SampleTrees.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.store.Location;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.tree.SampleTrees.Packing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AppleMailTest {
  private static final String DATA = "In.mbox/U/Data/";
  private static final String PARTIAL = DATA + "Messages/7.partial.emlx";
  private static final String MARK = "X-Apple-Content-Length: 9\n";
  private static final String BASE64 = "Content-Transfer-Encoding: base64\n";
  private static final String TEXT = letter("a");

  @TempDir Path dir;

  /** In the message, a brace stands where Apple Mail has taken the content out. */
  static Stream<Arguments> partials() {
    return Stream.of(
        arguments(
            multipart("b", "\ntext", BASE64 + "{"), "Attachments/7/2/a.bin", "\0\1\2", "AAEC"),
        arguments(
            multipart("b", "\ntext", multipart("b2", "\nx", "\ny", BASE64 + "{"), "\nz"),
            "Attachments/7/2.3/a",
            "\0\1\2",
            "AAEC"),
        arguments(
            multipart(
                "b", "\ntext", "Content-Type: message/rfc822\n\n" + multipart("c", BASE64 + "{")),
            "Attachments/7/2.1/a",
            "\0\1\2",
            "AAEC"),
        arguments(
            multipart("b", "Content-Transfer-Encoding:\n Quoted-Printable\n{"),
            "Attachments/7/1/a.txt",
            "caf\u00E9",
            "caf=E9"),
        arguments(
            multipart("b", "Content-Type: text/csv\n{"), "Attachments/7/1/a.csv", "a,b\n", "a,b\n"),
        arguments(multipart("b", BASE64 + "{"), "Messages/7.1.emlxpart", "AAEC", "AAEC"),
        arguments(BASE64 + "{", "Attachments/7/1/a.pdf", "\0\1\2", "AAEC"));
  }

  @ParameterizedTest
  @MethodSource("partials")
  void putsAttachmentsBack(String message, String file, String content, String encoded)
      throws IOException {
    String partial = "Subject: s\n" + message.replace("{", MARK + "\n");
    for (Packing packing : List.of(Packing.DIRECTORY, Packing.TGZ)) {
      Stores.Seen seen =
          read(packing.write(dir, files(DATA + file, content, PARTIAL, emlx(partial))));
      assertThat(seen.texts())
          .containsExactly("Subject: s\n" + message.replace("{", "\n" + encoded));
      assertThat(failures(seen)).isEmpty();
    }
  }

  @Test
  void aMessageWithoutItsAttachmentArrivesAndFailsTheJobUntilThatIsThere() throws IOException {
    String partial = "Subject: s\n" + multipart("b", "\ntext", BASE64 + MARK + "\n");
    Path top = Packing.DIRECTORY.write(dir, files(PARTIAL, emlx(partial)));
    Location dest = Format.MAILDIR.at(dir.resolve("dest"));
    assertThat(mailmend("run", top, dest).expect(1).out()).contains("7.partial.emlx", "part 2");
    mailmend("run", top, dest).expect(1);
    Stores.file(top, DATA + "Attachments/7/2/a.bin", "\0\1\2");
    mailmend("run", top, dest).expect(0);
    assertThat(read(dir.resolve("dest")).texts())
        .containsExactlyInAnyOrder(partial, partial.replace(MARK + "\n", "\nAAEC"));
  }

  @Test
  void aCopyToAnEmlTreeKeepsTheFilesApart() throws IOException {
    Map<String, String> files =
        files(
            PARTIAL,
            emlx("Subject: s\n" + multipart("b", MARK + "\n")),
            DATA + "Attachments/7/1/x.eml",
            TEXT);
    Path top = Packing.DIRECTORY.write(dir, files);
    mailmend("run", top, dir.resolve("dest")).expect(0);
    mailmend("verify", top, dir.resolve("dest")).expect(0);
    assertThat(Stores.tree(dir.resolve("dest"))).isEqualTo(files);
  }

  @ParameterizedTest
  @CsvSource({
    "0, true, ''",
    "-9, true, notice",
    "-1, true, notice",
    "4, true, notice",
    "90000, true, notice",
    "0, false, ''",
    "-9, false, notice",
    "5, false, unreadable"
  })
  void readsTheWholeMessageWhateverTheCountSays(int error, boolean list, String remark)
      throws IOException {
    String file = (TEXT.length() + error) + "\n" + TEXT + (list ? PROPERTIES : "");
    Path top = Packing.DIRECTORY.write(dir, files("1.emlx", file));
    Stores.Seen seen = read(top);
    assertThat(seen.texts()).containsExactly(TEXT);
    assertThat(String.join("", seen.remarks).replaceAll(" .*", "")).isEqualTo(remark);
    Stores.copy(Format.EML, top, Format.EML, dir.resolve("dest"));
    assertThat(Stores.text(dir.resolve("dest/1.emlx"))).isEqualTo(file);
  }

  /** The first has lost the bytes between a line of its body and its list's declaration. */
  @ParameterizedTest
  @CsvSource({
    "20, '<?xml version=\"1.0 version=\"1.0\"?>', true",
    "0, '<?xml version=\"1.0\" standalone=\"no\"?>', false"
  })
  void anOddPrologIsTheListsOnlyIfTheCountSaysSo(int error, String prolog, boolean inMessage)
      throws IOException {
    String file = (TEXT.length() + error) + "\n" + TEXT + prolog + "<plist></plist>\n";
    assertThat(read(Stores.file(dir, "1.emlx", file)).texts())
        .containsExactly(inMessage ? TEXT + prolog : TEXT);
  }

  private static String multipart(String boundary, String... parts) {
    return "Content-Type: multipart/mixed;\n boundary=\""
        + boundary
        + "\"\n\n"
        + Stream.of(parts)
            .map(part -> "--" + boundary + "\n" + part + "\n")
            .collect(Collectors.joining())
        + "--"
        + boundary
        + "--\n";
  }
}
