package dev.mailmend.store.content;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.StreamOpener;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * What a store noted of a large message while it had to read it anyway, so that nobody need read
 * all of it again before it is written.
 *
 * @param stretches long parts without a hyphen, and so without a MIME delimiter, in their order
 * @param opener gives the message as a stream that skips bytes without reading them
 */
public record MessageIndex(ContentId id, List<Stretch> stretches, StreamOpener opener) {
  /** A range of a message's bytes. */
  public record Stretch(long start, long end) {}

  /** Takes a message a piece at a time. */
  public static final class Builder extends BulkOutputStream {
    /** A shorter stretch is read as quickly as it is skipped. */
    private static final int SHORTEST = 64 << 10;

    /** Further stretches are not noted, so that memory does not depend on the message. */
    private static final int MOST = 1000;

    private final ContentId.Builder id = new ContentId.Builder();
    private final List<Stretch> stretches = new ArrayList<>();
    private long stretchStart;
    private long position;

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int at = offset, end = offset + length; at < end; at += ContentId.Builder.BLOCK) {
        int to = Math.min(end, at + ContentId.Builder.BLOCK);
        if (!id.writeBlock(bytes, at, to) && ByteSearch.either('-', '-', bytes, at, to) >= 0) {
          endStretch();
          stretchStart = position + to - at;
        }
        position += to - at;
      }
    }

    public MessageIndex build(StreamOpener opener) throws IOException {
      endStretch();
      return new MessageIndex(id.build(), List.copyOf(stretches), opener);
    }

    private void endStretch() {
      if (position - stretchStart >= SHORTEST && stretches.size() < MOST) {
        stretches.add(new Stretch(stretchStart, position));
      }
    }
  }
}
