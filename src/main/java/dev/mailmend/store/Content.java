package dev.mailmend.store;

import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.content.MessageIndex;
import dev.mailmend.store.content.RangeEdit;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bytes of one message, without any store's framing. They can be read more than once. */
public interface Content {
  /** A source holds a message up to this size in memory, and streams a larger one. */
  int MEMORY_LIMIT = 1 << 20;

  /** The exact number of bytes that {@link #open} yields. */
  long size() throws IOException;

  InputStream open() throws IOException;

  /** The whole message, if it is in memory; callers must not change the array. */
  default byte @Nullable [] inMemory() {
    return null;
  }

  /**
   * Whether any thread may read it at any time. Other content is valid only until {@link
   * Source.Visitor#accept} returns.
   */
  default boolean lasts() {
    return inMemory() != null;
  }

  /** What its store has noted of a large message, if anything. */
  default @Nullable MessageIndex index() {
    return null;
  }

  /** Its id, if what its store has noted gives that with less work than the bytes alone do. */
  default @Nullable ContentId notedId() throws IOException {
    MessageIndex index = index();
    return index == null ? null : index.id();
  }

  /**
   * Returns this message after one or more edits, in their order. A store may keep them, to make
   * them again while it copies the message from its file.
   *
   * @param streamed the result, which reads this content
   * @param bytes the same in memory, if this content is
   */
  default Content edited(List<RangeEdit> edits, Content streamed, byte @Nullable [] bytes)
      throws IOException {
    return bytes == null ? streamed : of(bytes);
  }

  /** Lets go of the bytes in memory, if they can be read from the store again at any time. */
  default void release() {}

  default void writeTo(OutputStream out) throws IOException {
    byte[] bytes = inMemory();
    if (bytes != null) {
      out.write(bytes);
      return;
    }
    try (InputStream in = open()) {
      byte[] buffer = new byte[(int) Math.min(size() + 1, 1 << 17)];
      for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
        out.write(buffer, 0, n);
      }
    }
  }

  /** Wraps the array without copying it. */
  static Content of(byte[] bytes) {
    return new Content() {
      @Override
      public long size() {
        return bytes.length;
      }

      @Override
      public InputStream open() {
        return new ByteArrayInputStream(bytes);
      }

      @Override
      public byte[] inMemory() {
        return bytes;
      }
    };
  }
}
