package dev.mailmend;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/java.md as one program, without the libraries that are optional. */
class JavaPageTest {
  private static final Pattern EXAMPLE = Pattern.compile("(?s)```java\n(.*?)```");
  private static final Pattern OPTIONAL =
      Pattern.compile("picocli|kafka|yaml|progressbar|jline|commons-csv|micrometer|test-classes");

  @Test
  void theExamplesRunAsWrittenAndLetTheJvmEnd(@TempDir Path directory) throws Exception {
    String examples =
        EXAMPLE
            .matcher(Files.readString(Path.of("docs/java.md")))
            .results()
            .map(example -> example.group(1))
            .collect(Collectors.joining());
    Files.writeString(
        directory.resolve("Examples.java"),
        "import dev.mailmend.*; class Examples {"
            + " public static void main(String[] args) throws Exception {\n%s}}"
                .formatted(examples));
    Path sample = Path.of("docs/sample.mbox");
    Files.copy(sample, directory.resolve("old.mbox"));
    String classPath =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getProperty("java.class.path"))
            .filter(entry -> !OPTIONAL.matcher(new File(entry).getName()).find())
            .collect(Collectors.joining(File.pathSeparator));

    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-cp",
                classPath,
                "Examples.java")
            .directory(directory.toFile())
            .redirectOutput(directory.resolve("out").toFile())
            .redirectError(directory.resolve("err").toFile())
            .start();
    try {
      assertThat(java.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      java.destroyForcibly();
    }

    assertThat(Files.readString(directory.resolve("err"))).isEmpty();
    assertThat(java.exitValue()).isZero();
    assertThat(Files.readAllLines(directory.resolve("out")))
        .contains("5 messages", "5 delivered, all accounted for: true", "5 verified, 0 missing")
        .anyMatch(line -> line.startsWith("message 3: "));
    assertThat(directory.resolve("report.html")).isNotEmptyFile();
    assertThat(directory.resolve("old.mbox")).hasSameBinaryContentAs(sample);
  }
}
