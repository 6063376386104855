package dev.mailmend.store;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;

/** A large message in a private temporary file, which has no name and so outlives no kill. */
public final class TemporaryFile implements Content, Closeable {
  private static final String ACTION = "keep a large message in the temporary directory";

  private final FileChannel file;

  /** Writes the bytes of a message. */
  @FunctionalInterface
  public interface Writer {
    void writeTo(OutputStream out) throws IOException;
  }

  public TemporaryFile() throws IOException {
    try {
      file = FileChannel.open(Files.createTempFile("mailmend", null), READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw Failures.cannot(ACTION, e);
    }
  }

  /** Copies content that would not stay readable. */
  public static TemporaryFile copyOf(Content content) throws IOException {
    return writtenBy(content::writeTo);
  }

  /** Makes a file of what the writer writes. */
  public static TemporaryFile writtenBy(Writer writer) throws IOException {
    TemporaryFile copy = new TemporaryFile();
    try {
      writer.writeTo(copy.appender());
      return copy;
    } catch (IOException | RuntimeException e) {
      try (copy) {
        throw e;
      }
    }
  }

  /** Returns this. */
  public TemporaryFile appendAll(Content content) throws IOException {
    content.writeTo(appender());
    return this;
  }

  public OutputStream appender() {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        append(ByteBuffer.wrap(bytes, offset, length));
      }
    };
  }

  public void append(ByteBuffer bytes) throws IOException {
    try {
      while (bytes.hasRemaining()) {
        file.write(bytes);
      }
    } catch (IOException e) {
      throw Failures.cannot(ACTION, e);
    }
  }

  @Override
  public long size() throws IOException {
    return file.size();
  }

  @Override
  public InputStream open() {
    return openAt(0);
  }

  /** Returns the bytes from a position on. */
  public InputStream openAt(long start) {
    return new BulkInputStream() {
      private long position = start;

      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        int count = file.read(ByteBuffer.wrap(bytes, offset, length), position);
        position += Math.max(count, 0);
        return count;
      }
    };
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
