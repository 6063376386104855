package dev.mailmend.cli.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.cli.output.Terminal;
import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The value that {@code decode} and {@code encode} work on, as a picocli mixin. */
final class FieldValue {
  private static final int MAX_BYTES = 8 << 20;
  private static final Path OWN_ARGUMENTS = Path.of("/proc/self/cmdline");

  @Parameters(
      arity = "0..1",
      paramLabel = "VALUE",
      description = "The value, without the field's name; if left out, standard input.")
  @Nullable String argument;

  /** The bytes of the value. */
  byte[] read(Terminal terminal) throws IOException {
    return argument == null ? fromInput(terminal) : fromArgument(argument, terminal);
  }

  /**
   * Reads the input without the byte-order mark and the last line ends, which editors and echo add.
   */
  private static byte[] fromInput(Terminal terminal) throws IOException {
    byte[] bytes = terminal.in().readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw StoreException.usage(
          "the input is over 8 MiB; for a whole message, use mailmend filter");
    }
    String text = new String(bytes, ISO_8859_1);
    if (text.startsWith("\u00ff\u00fe") || text.startsWith("\u00fe\u00ff")) {
      text = new String(new String(bytes, UTF_16).getBytes(UTF_8), ISO_8859_1);
    }
    int start = text.startsWith("\u00ef\u00bb\u00bf") ? 3 : 0;
    int end = text.length();
    while (end > start && (text.charAt(end - 1) == '\n' || text.charAt(end - 1) == '\r')) {
      end--;
    }
    return text.substring(start, end).getBytes(ISO_8859_1);
  }

  /** Java puts U+FFFD for the bytes of an argument that are not in the locale's charset. */
  private static byte[] fromArgument(String argument, Terminal terminal) throws IOException {
    if (!terminal.real() || argument.indexOf('\ufffd') < 0) {
      return argument.getBytes(UTF_8);
    }
    if (Files.isReadable(OWN_ARGUMENTS)) {
      Charset locale = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
      for (String raw : Files.readString(OWN_ARGUMENTS, ISO_8859_1).split("\0", -1)) {
        byte[] bytes = raw.getBytes(ISO_8859_1);
        if (new String(bytes, locale).equals(argument)) {
          return bytes;
        }
      }
    }
    throw StoreException.usage(
        "the value has bytes that this locale cannot pass on; give it on standard input");
  }
}
