package dev.mailmend.io.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Durable;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Opens the file of {@code --trace}, to which any number of connections and processes append. */
final class TraceFile {
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rw-------");

  private TraceFile() {}

  /** Returns a stream, not a channel, so that an interrupt does not end the trace. */
  static OutputStream open(Path file) throws StoreException {
    try {
      if (!Files.exists(file)) {
        Durable.open(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND).close();
      } else if (Files.isRegularFile(file) && !file.equals(Path.of("/dev/stderr"))) {
        requireTrace(file);
        if (!Files.getPosixFilePermissions(file).equals(PRIVATE)) {
          Files.setPosixFilePermissions(file, PRIVATE);
        }
      }
      return new FileOutputStream(file.toFile(), true);
    } catch (IOException e) {
      throw new StoreException(
          StoreException.Kind.USAGE, "cannot write the --trace file: " + Failures.describe(e), e);
    }
  }

  /** A slip on the command line must not add lines to an mbox or a ledger. */
  private static void requireTrace(Path file) throws IOException {
    try (InputStream in = new FileInputStream(file.toFile())) {
      String start = new String(in.readNBytes(64), ISO_8859_1);
      if (!start.isEmpty() && !ConnectionTrace.LINE_START.matcher(start).lookingAt()) {
        throw new IOException(file + " holds something other than a trace; name a new file");
      }
    }
  }
}
