package dev.mailmend.job.edits;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.mend.internal.mime.Skimmable;
import dev.mailmend.store.content.MessageIndex;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** A large message for a mender, which need not read the stretches that its index names. */
public final class SkimmedMessage extends BulkInputStream implements Skimmable {
  private final InputStream message;
  private final List<MessageIndex.Stretch> stretches;
  private int next;
  private long position;

  public SkimmedMessage(InputStream message, MessageIndex index) {
    this.message = message;
    this.stretches = index.stretches();
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int count = message.read(into, offset, length);
    position += Math.max(0, count);
    return count;
  }

  @Override
  public long skim() throws IOException {
    while (next < stretches.size() && stretches.get(next).end() <= position) {
      next++;
    }
    if (next == stretches.size() || stretches.get(next).start() > position) {
      return 0;
    }
    // The stretch's last byte is read, since it tells whether a line starts after it.
    long count = stretches.get(next).end() - 1 - position;
    message.skipNBytes(count);
    position += count;
    return count;
  }

  @Override
  public void close() throws IOException {
    message.close();
  }
}
