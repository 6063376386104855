package dev.mailmend.store.mbox;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Another process that has an mbox open, since fcntl locks do not keep out their own process. */
public final class Deliverer implements AutoCloseable {
  private final Process process;

  /** Returns once the file is open. */
  public Deliverer(Path mbox) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xint",
                "-cp",
                System.getProperty("java.class.path"),
                Deliverer.class.getName(),
                mbox.toString())
            .redirectErrorStream(true)
            .start();
    awaitDone();
  }

  /** Waits for the fcntl lock, which it keeps until it ends, and appends. */
  public void write(String text) throws IOException {
    send(text);
    awaitDone();
  }

  /** Has it append and end as soon as it gets the lock, and returns at once. */
  public void finishWith(String text) throws IOException {
    send(text);
    process.getOutputStream().close();
  }

  public void awaitEnd() {
    assertThat(process.onExit().join().exitValue()).isZero();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private void send(String text) throws IOException {
    process.getOutputStream().write((text.replace('\n', '\t') + "\n").getBytes(US_ASCII));
    process.getOutputStream().flush();
  }

  private void awaitDone() throws IOException {
    for (int next = process.getInputStream().read(); next != 0; ) {
      assertThat(next).as("the deliverer is alive").isPositive();
      next = process.getInputStream().read();
    }
  }

  public static void main(String[] args) throws IOException {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, US_ASCII));
    try (FileChannel mbox = FileChannel.open(Path.of(args[0]), APPEND)) {
      for (boolean locked = false; ; locked = true) {
        System.out.write(0);
        System.out.flush();
        String line = in.readLine();
        if (line == null) {
          return;
        } else if (!locked) {
          mbox.lock();
        }
        mbox.write(ByteBuffer.wrap(line.replace('\t', '\n').getBytes(US_ASCII)));
      }
    }
  }
}
