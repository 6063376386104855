package dev.mailmend.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.cli.output.Terminal;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.plan.ExitStatus;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Runs the command line inside the test's JVM. */
public final class Cli {
  private final Map<String, String> environment = new HashMap<>();
  private byte[] input = {};

  /** What a command did. */
  public static final class Result {
    private final int status;
    private final byte[] out;
    private final String err;

    public Result(int status, byte[] out, String err) {
      this.status = status;
      this.out = out;
      this.err = err;
    }

    public int status() {
      return status;
    }

    public byte[] bytes() {
      return out;
    }

    public String out() {
      return new String(out, UTF_8);
    }

    public String err() {
      return err;
    }

    /** This result, if the status is the expected one. */
    public Result expect(int expected) {
      if (status != expected) {
        throw new AssertionError(
            "exit status " + status + ", not " + expected + "\n" + out() + err);
      }
      return this;
    }
  }

  public static Result mailmend(Object... args) {
    return new Cli().run(args);
  }

  /** The exit status that a command would give for this result. */
  public static int statusOf(JobResult result) {
    return ExitStatus.of(result);
  }

  public Cli env(String name, Object value) {
    environment.put(name, value.toString());
    return this;
  }

  public Cli input(byte[] bytes) {
    input = bytes;
    return this;
  }

  public Result run(Object... args) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    var terminal =
        new Terminal(
            new ByteArrayInputStream(input),
            out,
            new PrintStream(err, true, UTF_8),
            environment,
            false);
    int status =
        new Main(terminal).run(Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
    return new Result(status, out.toByteArray(), err.toString(UTF_8));
  }
}
