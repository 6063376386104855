package dev.mailmend.camel;

import static dev.mailmend.cli.Cli.mailmend;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the examples of docs/camel.md as they are written. */
class CamelPageTest {
  private static final Path PAGE = Path.of("docs/camel.md");
  private static final Path SAMPLE = Path.of("docs/sample.mbox");

  @TempDir Path dir;

  @Test
  void thePageHasNoOtherExamplesAndNamesEveryRouteFile() throws IOException {
    assertThat(blocks("java")).hasSize(3);
    assertThat(blocks("yaml")).hasSize(1);
    assertThat(Files.readString(PAGE))
        .contains(Stream.of(Path.of("routes").toFile().list()).map("../routes/"::concat).toList());
  }

  @Test
  void theYamlRouteRunsWithTheCommandBelowIt() throws IOException {
    Path file = Files.writeString(dir.resolve("my.yaml"), blocks("yaml").get(0));
    Object[] line =
        Stream.of(blocks("sh").get(0).strip().split(" "))
            .skip(1)
            .map(word -> word.replace("my.yaml", file.toString()).replace("target/", dir + "/"))
            .toArray();

    mailmend(line).expect(0);

    assertThat(stored("Maildir")).hasSize(5).allMatch(text -> text.contains("Subject: [old]"));
  }

  @Test
  void mendArchiveDeliversOnce() throws Exception {
    assertThat(run("MendArchive", SAMPLE, dir.resolve("out"))).startsWith("5 delivered, 0 failed");
    assertThat(run("MendArchive", SAMPLE, dir.resolve("out"))).startsWith("0 delivered, 0 failed");
    assertThat(stored("out")).hasSize(5);
  }

  @Test
  void ownStepEditsSubjectsAndItsHandlerStoresTheOriginal() throws Exception {
    run("OwnStep", SAMPLE, dir.resolve("out"), dir.resolve("rejected"));
    run("OwnStep", SAMPLE, dir.resolve("out"), dir.resolve("rejected"));

    assertThat(stored("out")).hasSize(4).anyMatch(text -> text.contains("Subject: Dinner on"));
    assertThat(stored("rejected")).containsExactly(Stores.read(Format.MBOX, SAMPLE).texts().get(4));
  }

  @Test
  void subjectsPrintsDecodedText() throws Exception {
    assertThat(run("Subjects", SAMPLE).lines())
        .hasSize(5)
        .contains("Lunch on Friday")
        .anyMatch(line -> line.startsWith("Отчёт"));
  }

  /** Returns what the program has printed. */
  private String run(String name, Path... arguments) throws Exception {
    String code =
        blocks("java").stream()
            .filter(block -> block.contains("public class " + name + " "))
            .findFirst()
            .orElseThrow();
    Path source = Files.writeString(dir.resolve(name + ".java"), code);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler().run(null, out, out, "-proc:none", source.toString());
    assertThat(status).as(out.toString(UTF_8)).isZero();

    PrintStream usual = System.out;
    try (var loader = new URLClassLoader(new URL[] {dir.toUri().toURL()})) {
      System.setOut(new PrintStream(out, true, UTF_8));
      Object args = Stream.of(arguments).map(Path::toString).toArray(String[]::new);
      loader.loadClass(name).getMethod("main", String[].class).invoke(null, args);
    } finally {
      System.setOut(usual);
    }
    return out.toString(UTF_8);
  }

  private List<String> stored(String maildir) throws IOException {
    return Stores.read(Format.MAILDIR, dir.resolve(maildir)).texts();
  }

  private static List<String> blocks(String language) throws IOException {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
        .matcher(Files.readString(PAGE))
        .results()
        .map(block -> block.group(1))
        .toList();
  }
}
