package dev.mailmend.store.imap;

import dev.mailmend.store.Content;
import dev.mailmend.store.imap.protocol.CommandStatus;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.LiteralSpool;
import dev.mailmend.store.imap.quirks.StandIn;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fetches one message by itself, in parts if it is large, and goes on where a cut stopped it. */
final class SingleFetch implements Closeable {
  /** The smallest part that is asked for. */
  static final int LEAST_BYTES = 1024;

  private static final String SAMPLE = "(UID BODY.PEEK[]<0." + LEAST_BYTES + ">)";

  private final FetchResponse listed;
  private final String item;
  private final long promised;
  private LiteralSpool spool = new LiteralSpool();
  private boolean partsRefused;

  /** Whether the latest part was shorter than asked for, as the last one is. */
  private boolean ended;

  private SingleFetch(FetchResponse listed, String item, long promised) {
    this.listed = listed;
    this.item = item;
    this.promised = promised;
  }

  static SingleFetch of(FetchResponse listed) {
    return new SingleFetch(listed, "BODY.PEEK[]", listed.size());
  }

  /** The message with its parts decoded (RFC 3516), whose size is not known beforehand. */
  static SingleFetch decoded(FetchResponse listed) {
    return new SingleFetch(listed, "BINARY.PEEK[]", -1);
  }

  boolean isOf(FetchResponse other) {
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
  @Nullable CommandStatus complete(ReadSession session, BatchSize bytes) throws IOException {
    for (int failures = 0; ; ) {
      long offset = spool.size();
      long length = bytes.get();
      boolean fits = failures == 0 && promised > 0 && promised <= length;
      boolean whole = offset == 0 && (fits || partsRefused);
      List<FetchResponse> answers = new ArrayList<>();
      String range = whole ? "" : "<" + offset + "." + length + ">";
      var command = new ImapCommand("UID FETCH " + listed.uid() + " (UID " + item + range + ")");
      // Each second try allows for Quirk.WRONG_LITERAL_SIZE.
      CommandStatus status =
          ask(session, failures % 2 == 1 ? command.distrustingSizes() : command, answers);
      long added = add(answers, status, whole);
      if (added > 0 && offset == 0 && StandIn.is(spool.content(), listed.uid(), promised)) {
        return new CommandStatus(
            CommandStatus.Verdict.REFUSED, "it sent a notice of its own failure in its place");
      }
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
      if (!session.shouldRetry(listed.uid(), ++failures, status, SAMPLE, SingleFetch::hasBytes)) {
        return status;
      }
      if (!status.later() && failures > 1 && !partsRefused) {
        partsRefused = true;
        ended = false;
        spool.close();
        spool = new LiteralSpool();
      }
    }
  }

  private CommandStatus ask(ReadSession session, ImapCommand command, List<FetchResponse> answers)
      throws IOException {
    return session.ask(
        command,
        fetched -> {
          if (fetched.uid() == listed.uid() && hasBytes(fetched) && answers.isEmpty()) {
            session.keepBody();
            answers.add(fetched);
          }
        });
  }

  /** Returns the number of bytes added, or -1 if the answer is not what was asked for. */
  private long add(List<FetchResponse> answers, CommandStatus status, boolean whole)
      throws IOException {
    Content part = answers.isEmpty() ? null : answers.get(0).body();
    try {
      long offset = answers.isEmpty() || whole ? 0 : Math.max(0, answers.get(0).offset());
      if (part == null || !status.ok() || offset != spool.size()) {
        return -1;
      }
      part.writeTo(spool);
      return part.size();
    } finally {
      LiteralSpool.release(part);
    }
  }

  private static boolean hasBytes(FetchResponse fetched) {
    return fetched.body() != null;
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }
}
