package dev.mailmend.camel.internal;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.apache.camel.Exchange;
import org.apache.camel.StreamCache;
import org.jspecify.annotations.Nullable;

/**
 * A large message as an exchange's body. Any Camel step can read it as a stream; being a {@link
 * StreamCache}, it is rewound between steps and never copied into memory.
 */
public final class MessageBody extends InputStream implements StreamCache {
  private final Content content;
  private @Nullable InputStream stream;

  private MessageBody(Content content) {
    this.content = content;
  }

  /** The body for this content: a plain array if it is small. */
  static Object of(Content content) {
    byte[] bytes = content.inMemory();
    return bytes != null ? bytes : new MessageBody(content);
  }

  /** What stays the same when Camel copies an exchange with this body. */
  public static Object identityOf(Object body) {
    return body instanceof MessageBody large ? large.content : body;
  }

  /** Whether the body is still the one that {@link #of} made. */
  static boolean holds(@Nullable Object body, Content content) {
    return body instanceof MessageBody large
        ? large.content == content
        : body != null && body == content.inMemory();
  }

  @Override
  public int read() throws IOException {
    return stream().read();
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return stream().read(bytes, offset, length);
  }

  @Override
  public void close() throws IOException {
    InputStream open = stream;
    stream = null;
    if (open != null) {
      open.close();
    }
  }

  @Override
  public synchronized void reset() {
    try {
      close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    content.writeTo(out);
  }

  @Override
  public StreamCache copy(Exchange exchange) {
    return new MessageBody(content);
  }

  @Override
  public boolean inMemory() {
    return false;
  }

  @Override
  public long length() {
    try {
      return content.size();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public long position() {
    return -1;
  }

  private InputStream stream() throws IOException {
    if (stream == null) {
      stream = content.open();
    }
    return stream;
  }
}
