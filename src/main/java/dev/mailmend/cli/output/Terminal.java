package dev.mailmend.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.store.Location;
import java.io.BufferedInputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The streams and variables of a command, which tests replace with their own. Text is UTF-8 in
 * every locale.
 *
 * @param out unbuffered, and unlike {@link System#out} it throws when a write fails
 * @param real whether these are the process's own streams
 */
public record Terminal(
    InputStream in,
    OutputStream out,
    PrintStream err,
    Map<String, String> environment,
    boolean real) {
  public static Terminal system() {
    return new Terminal(
        // On Java 17 a bare FileInputStream seeks in readNBytes, which a pipe refuses.
        new BufferedInputStream(new FileInputStream(FileDescriptor.in)),
        new FileOutputStream(FileDescriptor.out),
        new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
        System.getenv(),
        true);
  }

  /** The console, if a person is there to answer a prompt. */
  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal needs Java 22.
  private @Nullable Console console() {
    return real ? System.console() : null;
  }

  /** Returns the surroundings of a job that is started from here. */
  public JobEnvironment jobEnvironment() {
    return new JobEnvironment(
        environment, warning -> tell("warning: " + warning), this::askPassword);
  }

  private Optional<String> askPassword(Location location) {
    return Optional.ofNullable(console())
        .map(console -> console.readPassword("Password for %s: ", location))
        .map(String::new);
  }

  /** Whether standard error is a terminal. */
  boolean watched() {
    try {
      return real
          && Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
              .toString()
              .matches("/dev/(pts|tty).*");
    } catch (IOException notLinux) {
      return console() != null;
    }
  }

  public void print(String text) throws IOException {
    out.write(text.getBytes(UTF_8));
    out.flush();
  }

  /** One line for a failure, and its stack trace only if MAILMEND_DEBUG is set. */
  public void fail(StoreException failure) {
    tell(String.valueOf(failure.getMessage()));
    if (environment.containsKey("MAILMEND_DEBUG")) {
      failure.printStackTrace(err);
    }
  }

  /** Prints a command's one result, with a line end. */
  public void printLine(String result) throws StoreException {
    try {
      print(result + "\n");
    } catch (IOException e) {
      throw Failures.cannot("write to standard output", e);
    }
  }

  /** Prints one line on standard error. */
  public void tell(String line) {
    err.println("mailmend: " + Printable.of(line));
  }
}
