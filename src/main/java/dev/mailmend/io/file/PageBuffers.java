package dev.mailmend.io.file;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The native buffers, aligned to pages, that writing past the page cache needs. They are lent from
 * one small stock for the process, since only a full garbage collection would free one.
 */
final class PageBuffers {
  private static final int SIZE = 4 << 20;
  private static final int MOST = 4;
  private static final Deque<ByteBuffer> SPARE = new ArrayDeque<>();
  private static int made;

  private PageBuffers() {}

  /** Returns an empty buffer, or null if none is to be had. */
  static synchronized @Nullable ByteBuffer borrow() {
    if (SPARE.isEmpty() && made < MOST) {
      try {
        ByteBuffer unaligned = ByteBuffer.allocateDirect(SIZE + FileAppender.PAGE);
        made++;
        return unaligned.alignedSlice(FileAppender.PAGE);
      } catch (OutOfMemoryError limited) {
        // The JVM allows no more native memory, and takes half a second to say so each time.
        made = MOST;
      }
    }
    return SPARE.poll();
  }

  static synchronized void giveBack(ByteBuffer buffer) {
    SPARE.push(buffer.clear());
  }
}
