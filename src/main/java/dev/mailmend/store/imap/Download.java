package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fetches one message by itself, in parts if it is large, and goes on where a cut stopped it. */
final class Download implements Closeable {
  /** The smallest part that is asked for. */
  static final int LEAST_BYTES = 1024;

  private static final String SAMPLE = "(UID BODY.PEEK[]<0." + LEAST_BYTES + ">)";

  private final Fetched listed;
  private final String item;
  private final long promised;
  private Spool spool = new Spool();
  private boolean partsRefused;

  /** Whether the latest part was shorter than asked for, as the last one is. */
  private boolean ended;

  private Download(Fetched listed, String item, long promised) {
    this.listed = listed;
    this.item = item;
    this.promised = promised;
  }

  static Download of(Fetched listed) {
    return new Download(listed, "BODY.PEEK[]", listed.size());
  }

  /** The message with its parts decoded (RFC 3516), whose size is not known beforehand. */
  static Download decoded(Fetched listed) {
    return new Download(listed, "BINARY.PEEK[]", -1);
  }

  boolean isOf(Fetched other) {
    return other.uid() == listed.uid() && other.size() == promised;
  }

  long size() {
    return spool.size();
  }

  Content content() {
    return spool.content();
  }

  /** Starts from an answer that claimed to be the whole message, and was shorter than listed. */
  void beginWith(Content start) throws IOException {
    start.writeTo(spool);
    ended = true;
  }

  /** Fetches until the server has no more, and returns the last failure if that cannot be done. */
  @Nullable Status complete(ReadSession session, BatchSize bytes) throws IOException {
    for (int failures = 0; ; ) {
      long offset = spool.size();
      long length = bytes.get();
      boolean fits = failures == 0 && promised > 0 && promised <= length;
      boolean whole = offset == 0 && (fits || partsRefused);
      List<Fetched> answers = new ArrayList<>();
      Status status = ask(session, whole ? "" : "<" + offset + "." + length + ">", answers);
      long added = add(answers, status, whole);
      if (added > 0) {
        ended = whole || added != length;
        failures = 0;
        bytes.grow();
        if (ended && spool.size() >= promised) {
          return null;
        }
        continue;
      }
      boolean broke = session.broke(status);
      boolean atEnd = offset == 0 ? promised == 0 : offset >= promised;
      if (added == 0 ? atEnd || ended : ended && !broke) {
        return null;
      }
      long asked = promised > offset ? Math.min(length, promised - offset) : length;
      if (broke && bytes.shrinkBelow(asked)) {
        continue;
      }
      if (!session.shouldRetry(listed.uid(), ++failures, status, SAMPLE, Download::hasBytes)) {
        return status;
      }
      if (!status.later() && failures > 1 && !partsRefused) {
        partsRefused = true;
        ended = false;
        spool.close();
        spool = new Spool();
      }
    }
  }

  private Status ask(ReadSession session, String range, List<Fetched> answers) throws IOException {
    return session.ask(
        "UID FETCH " + listed.uid() + " (UID " + item + range + ")",
        fetched -> {
          if (fetched.uid() == listed.uid() && hasBytes(fetched) && answers.isEmpty()) {
            session.keepBody();
            answers.add(fetched);
          }
        });
  }

  /** Returns the number of bytes added, or -1 if the answer is not what was asked for. */
  private long add(List<Fetched> answers, Status status, boolean whole) throws IOException {
    Content part = answers.isEmpty() ? null : answers.get(0).body();
    try {
      long offset = answers.isEmpty() || whole ? 0 : Math.max(0, answers.get(0).offset());
      if (part == null || !status.ok() || offset != spool.size()) {
        return -1;
      }
      part.writeTo(spool);
      return part.size();
    } finally {
      Spool.release(part);
    }
  }

  private static boolean hasBytes(Fetched fetched) {
    return fetched.body() != null;
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }
}
