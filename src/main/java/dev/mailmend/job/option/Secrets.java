package dev.mailmend.job.option;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.TextFile;
import dev.mailmend.io.net.Secret;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;

/** The places that a password or token may come from. Each is asked anew at every login. */
final class Secrets {

  private Secrets() {}

  /** The file's first line. */
  static Secret file(Path file) {
    return () -> {
      String secret =
          firstLine(
              TextFile.read(file, "password file"), "the password file " + file + " is empty");
      TextFile.requireReadable(secret, file, 1);
      return secret;
    };
  }

  /**
   * The first line that a shell command prints. The command may hold a secret, so no error has it.
   */
  static Secret command(String command) {
    return () -> {
      Process process =
          new ProcessBuilder("/bin/sh", "-c", command)
              .inheritIO()
              .redirectOutput(ProcessBuilder.Redirect.PIPE)
              .start();
      String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
      int status = waitFor(process);
      if (status != 0) {
        throw new StoreException(
            StoreException.Kind.LOGIN, "the password command failed with status " + status);
      }
      return firstLine(printed, "the password command printed nothing");
    };
  }

  /**
   * The first line of what a Java caller supplies. Its failure may quote a secret, so no message
   * does.
   */
  static Secret supplied(Callable<String> supplier) {
    return () -> {
      String secret;
      try {
        secret = supplier.call();
      } catch (Exception e) {
        throw new StoreException(
            StoreException.Kind.LOGIN,
            "the supplier of the secret failed with " + e.getClass().getName(),
            e);
      }
      return firstLine(Objects.requireNonNullElse(secret, ""), "the supplied secret is empty");
    };
  }

  static Secret variable(String name, Map<String, String> environment) {
    return () ->
        firstLine(
            environment.getOrDefault(name, ""),
            "no password: the variable " + name + " is not set");
  }

  private static String firstLine(String text, String ifNone) throws StoreException {
    return text.lines()
        .filter(line -> !line.isEmpty())
        .findFirst()
        .orElseThrow(() -> StoreException.usage(ifNone));
  }

  private static int waitFor(Process process) throws IOException {
    try {
      return process.waitFor();
    } catch (InterruptedException e) {
      process.destroy();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the password command");
    }
  }
}
