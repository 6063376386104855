package dev.mailmend;

import dev.mailmend.job.Job;
import java.util.OptionalLong;

/**
 * How far a job had got at one moment. The figures fall back when a folder is read again.
 * Immutable.
 */
public final class JobProgress {
  private final long messages;
  private final long bytes;
  private final long totalBytes;

  JobProgress(Job job) {
    this.messages = job.summary().total().read();
    this.bytes = job.summary().bytes();
    this.totalBytes = job.totalSize();
  }

  /** Returns how many of the source's messages are dealt with. */
  public long messages() {
    return messages;
  }

  /** Returns the size of those messages. */
  public long bytes() {
    return bytes;
  }

  /**
   * Returns about how many bytes there are to go through, if the source tells. It is never less
   * than {@link #bytes}, which may end short of it.
   */
  public OptionalLong totalBytes() {
    return totalBytes > 0 ? OptionalLong.of(Math.max(totalBytes, bytes)) : OptionalLong.empty();
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return messages + " messages, " + bytes + " bytes";
  }
}
