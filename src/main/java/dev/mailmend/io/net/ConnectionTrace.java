package dev.mailmend.io.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.Failures;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One connection's lines in the trace. The protocol's code leaves out mail and logins, and gives
 * the rest with one character for each byte. Any thread may call it.
 */
public final class ConnectionTrace {
  static final Pattern LINE_START = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT[\\d:.]{12}Z \\w+:\\d+ ");

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private final Path file;
  private final String side;
  private @Nullable OutputStream out;
  private int localPort;
  private String secret = "";

  ConnectionTrace(Path file, String side) throws StoreException {
    this.file = file;
    this.side = side;
    this.out = TraceFile.open(file);
  }

  /** The local port tells connections apart, also those of other jobs and processes. */
  synchronized void connected(ServerAddress server, int localPort) {
    this.localPort = localPort;
    note("connected to " + server);
  }

  /** Names the secret to take out of what the server says from now on. */
  public synchronized void hide(String secret) {
    this.secret = secret;
  }

  public void sent(String line) {
    write("C: ", decode(line));
  }

  public synchronized void received(String line) {
    write("S: ", SecretMask.apply(secret, decode(line)));
  }

  void note(String event) {
    write("-- ", event);
  }

  private static String decode(String bytes) {
    return new String(bytes.getBytes(ISO_8859_1), UTF_8);
  }

  /** A line is one write, so that those of other connections cannot fall into it. */
  private synchronized void write(String mark, String text) {
    if (out == null) {
      return;
    }
    String start = TIME.format(Instant.now()) + " " + side + ":" + localPort + " ";
    try {
      out.write((start + mark + Printable.of(text) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      // Failing the connection instead could leave a delivery in doubt.
      LoggerFactory.getLogger(ConnectionTrace.class)
          .warn("the trace in {} is incomplete: {}", file, Failures.describe(e));
      close();
    }
  }

  synchronized void close() {
    try {
      if (out != null) {
        out.close();
      }
    } catch (IOException e) {
      // Nothing was buffered.
    }
    out = null;
  }
}
