package dev.mailmend.store.imap.catchup;

import dev.mailmend.store.Flags;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The listing of an earlier pass, with the changes that the server has told of since. */
public final class KeptListing {
  /** Changes are held in memory, and with more than these a new listing costs little more. */
  private static final int MOST_CHANGES = 20_000;

  private static final int SAMPLE = 16;

  private final Source.Memory memory;
  private final MailboxStatus status;
  private final long lastUid;
  private final Map<Long, Flags> reflagged = new HashMap<>();

  /** The first and last UID of ranges that do not overlap. */
  private final NavigableMap<Long, Long> gone = new TreeMap<>();

  private boolean overflowed;

  private KeptListing(Source.Memory memory, MailboxStatus status, long lastUid) {
    this.memory = memory;
    this.status = status;
    this.lastUid = lastUid;
  }

  /** Returns null unless there is a listing of which the mailbox can be a later state. */
  public static @Nullable KeptListing of(Source.Memory memory, MailboxStatus now)
      throws IOException {
    String heading = memory.heading();
    if (heading == null) {
      return null;
    }
    String[] words = heading.split(" ", 6);
    var then =
        new MailboxStatus(
            words[5],
            Long.parseLong(words[0]),
            Integer.parseInt(words[1]),
            Long.parseLong(words[2]),
            Long.parseLong(words[3]));
    boolean sameMail = now.nextUid() == then.nextUid() && now.messages() == then.messages();
    boolean later =
        now.validity().equals(then.validity())
            && now.nextUid() >= then.nextUid()
            && now.modSeq() >= then.modSeq()
            && (!sameMail || now.bytes() == then.bytes());
    return later ? new KeptListing(memory, then, Long.parseLong(words[4])) : null;
  }

  static String heading(MailboxStatus status, long lastUid) {
    return status.nextUid()
        + " "
        + status.messages()
        + " "
        + status.modSeq()
        + " "
        + status.bytes()
        + " "
        + lastUid
        + " "
        + status.validity();
  }

  static void append(FetchResponse message, StringBuilder page) {
    Instant arrival = message.arrival();
    page.append(message.uid()).append(' ').append(message.size()).append(' ');
    page.append(arrival == null ? "" : Long.toString(arrival.getEpochSecond())).append(' ');
    page.append(message.flags()).append('\n');
  }

  /** The mailbox as it was when the listing began. */
  public MailboxStatus status() {
    return status;
  }

  public long lastUid() {
    return lastUid;
  }

  public void reflag(FetchResponse changed) {
    Flags flags = changed.flags();
    if (flags != null && hasRoom()) {
      reflagged.put(changed.uid(), flags);
    }
  }

  public void remove(long first, long last) {
    if (hasRoom()) {
      long from = isGone(first) ? gone.floorKey(first) : first;
      Map<Long, Long> covered = gone.subMap(from, true, last, true);
      long to = covered.values().stream().reduce(last, Math::max);
      covered.clear();
      gone.put(from, to);
    }
  }

  public boolean isGone(long uid) {
    Map.Entry<Long, Long> range = gone.floorEntry(uid);
    return range != null && uid <= range.getValue();
  }

  /** Whether more has changed than could be noted. */
  public boolean overflowed() {
    return overflowed;
  }

  private boolean hasRoom() {
    overflowed |= reflagged.size() + gone.size() >= MOST_CHANGES;
    return !overflowed;
  }

  /** Returns the messages of a page as they are now, or null after the last page. */
  public @Nullable List<FetchResponse> page(int number) throws IOException {
    String page = memory.page(number);
    if (page == null) {
      return null;
    }
    List<FetchResponse> messages = new ArrayList<>();
    for (String line : page.lines().toList()) {
      String[] words = line.split(" ", 4);
      long uid = Long.parseLong(words[0]);
      if (!isGone(uid)) {
        Flags flags = reflagged.getOrDefault(uid, Flags.parse(words[3]));
        Instant arrival =
            words[2].isEmpty() ? null : Instant.ofEpochSecond(Long.parseLong(words[2]));
        messages.add(
            new FetchResponse(0, uid, Long.parseLong(words[1]), flags, arrival, null, -1, null));
      }
    }
    return messages;
  }

  /** A few messages from the first to the last, by the sequence numbers that they must have now. */
  public NavigableMap<Long, FetchResponse> sample() throws IOException {
    NavigableMap<Long, FetchResponse> sample = new TreeMap<>();
    long stride = status.messages() <= SAMPLE ? 1 : status.messages() / (SAMPLE - 1) + 1;
    long position = 0;
    FetchResponse last = null;
    List<FetchResponse> page;
    for (int number = 0; (page = page(number)) != null; number++) {
      for (FetchResponse message : page) {
        last = message;
        if (position++ % stride == 0 && sample.size() < SAMPLE) {
          sample.put(position, message);
        }
      }
    }
    if (last != null) {
      sample.put(position, last);
    }
    return sample;
  }
}
