package dev.mailmend.store.eml;

import static dev.mailmend.store.local.Format.EML;
import static dev.mailmend.store.local.Stores.file;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.store.Outcome;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EmlTest {
  private static final String MESSAGE = "Subject: old\n\nbody\n";
  private static final String MARK = "\u00EF\u00BB\u00BF";
  private static final String PROPERTIES =
      "<plist><dict><key>date-received</key>\n<integer>1236075300</integer>"
          + "<key>flags</key>\n<integer>8590195729</integer></dict></plist>\n";

  @TempDir Path dir;

  static Stream<Arguments> savedForms() {
    return Stream.<UnaryOperator<String>>of(
            text -> text,
            text -> MARK + text,
            text -> "\r\n \n" + text,
            text -> MARK + "\nFrom a@b Thu Aug 22 12:36:23 2002\n" + text,
            text -> text.replace('\n', '\r'),
            text -> new String(("\uFEFF" + text).getBytes(UTF_16LE), ISO_8859_1),
            text -> new String(("\uFEFF" + text).getBytes(UTF_16BE), ISO_8859_1),
            text -> new String(text.getBytes(UTF_16LE), ISO_8859_1))
        .map(form -> arguments(form.apply(MESSAGE), form.apply(MESSAGE.replace("old", "mended"))));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void handsOverThePlainMessageAndSavesItAsItCame(String saved, String mended) throws IOException {
    file(dir, "in/A.EML", saved);
    assertThat(Stores.read(EML, dir.resolve("in")).texts()).containsExactly(MESSAGE);
    Stores.copy(EML, dir.resolve("in"), EML, dir.resolve("out"), Stores.replacing("old", "mended"));
    assertThat(Stores.tree(dir.resolve("out"))).isEqualTo(Map.of("A.EML", mended));
  }

  @Test
  void readsAppleMailAndKeepsItsLengthLineRight() throws IOException {
    String name = "Work.mbox/UUID/Data/1/Messages/12.partial.emlx";
    file(dir, "in/" + name, "19        \n" + MESSAGE + PROPERTIES);
    file(dir, "in/Work.mbox/Old.mbox/Messages/3.emlx", "19\n" + MESSAGE);

    Stores.Seen seen = Stores.read(EML, dir.resolve("in"));
    assertThat(seen.texts()).containsExactly(MESSAGE, MESSAGE);
    assertThat(seen.folders()).containsExactly("Work", "Work/Old");
    assertThat(seen.flags()).containsExactly("\\Flagged \\Seen", "");
    assertThat(seen.mail.get(0).entry().arrival()).isEqualTo("2009-03-03T10:15:00Z");
    assertThat(seen.remarks).isEmpty();

    Stores.copy(EML, dir.resolve("in"), EML, dir.resolve("out"), Stores.replacing("old", "mended"));
    assertThat(Stores.text(dir.resolve("out/" + name)))
        .isEqualTo("22        \nSubject: mended\n\nbody\n" + PROPERTIES);
  }

  @Test
  void keepsNamesThatAreNotUtf8() throws IOException {
    List<String> names = List.of("caf\\xE9/\\xFF.eml", "caf\\x5CxE9/a.eml", "Büro/ü.eml");
    for (String name : names) {
      file(dir, "in/" + name, MESSAGE);
    }
    Stores.copy(EML, dir.resolve("in"), EML, dir.resolve("out"));
    assertThat(Stores.tree(dir.resolve("out"))).containsOnlyKeys(names);
    assertThat(Path.of(URI.create(dir.toUri() + "out/caf%E9/%FF.eml"))).exists();
  }

  @Test
  void neverOverwritesAndKnowsWhatIsThere() throws IOException {
    file(dir, "in/a.eml", MESSAGE);
    file(dir, "out/a.eml", "Subject: other\n");
    assertThat(Stores.copy(EML, dir.resolve("in"), EML, dir.resolve("out")))
        .containsExactly(new Outcome.Stored("a~2.eml"));
    assertThat(Stores.copy(EML, dir.resolve("in"), EML, dir.resolve("out")))
        .containsExactly(new Outcome.Present("a~2.eml"));
    assertThat(Stores.tree(dir.resolve("out")))
        .isEqualTo(Map.of("a.eml", "Subject: other\n", "a~2.eml", MESSAGE));
  }

  @Test
  void clearsWhatAKilledWriterLeft() throws IOException {
    file(dir, "out/.staging.mailmend/mailmend-999999999-1-1", "Subj");
    Stores.write(EML, dir.resolve("out"), Stores.mail(MESSAGE, ""));
    assertThat(dir.resolve("out").toFile().list()).containsExactly("000007.eml");
  }

  @Test
  void namesWhatIsNoMailAndGoesOn() throws Exception {
    file(dir, "10", MESSAGE);
    file(dir, "9", MESSAGE.replace("old", "first"));
    file(dir, ".DS_Store", "\0\0\0\1Bud1");
    file(dir, "a.doc", "\u00D0\u00CF\u0011\u00E0");
    file(dir, "config.yaml", "key: value\n");
    file(dir, "empty.eml", "");
    file(dir, "odd.eml", "\u00FF\u00FES\0:\0\0");
    file(dir, "out.mailmend/aside.eml", MESSAGE);
    Files.createSymbolicLink(dir.resolve("loop"), dir);
    Files.createSymbolicLink(dir.resolve("self"), dir.resolve("self"));
    assertThat(new ProcessBuilder("mkfifo", dir + "/pipe").start().waitFor()).isZero();

    Stores.Seen seen = Stores.read(EML, dir);
    assertThat(seen.mail).extracting(mail -> mail.entry().id()).containsExactly("9", "10");
    assertThat(seen.remarks)
        .containsExactly(
            "no mail .DS_Store: it is a macOS .DS_Store file",
            "no mail a.doc: it is a file of Microsoft Office",
            "no mail config.yaml: it does not start with a mail header",
            "no mail empty.eml: it is empty",
            "no mail loop: it is a link to a directory, which is not followed",
            "no mail odd.eml: it starts as UTF-16 but is not valid UTF-16 throughout",
            "no mail pipe: it is a pipe, socket or device",
            "no mail self: it is a link to nowhere");
  }

  @Test
  void takesOneFile() throws IOException {
    Stores.copy(EML, file(dir, "a.eml", MESSAGE), EML, dir.resolve("out"));
    assertThat(Stores.tree(dir.resolve("out"))).isEqualTo(Map.of("a.eml", MESSAGE));
  }
}
