package dev.mailmend.store.imap.protocol;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.LongStream;
import org.eclipse.angus.mail.imap.protocol.UIDSet;

/** Sets of UIDs, such as {@code 4:7,12}. */
public final class Uids {
  /** This many fit a command line of 8,192 bytes (RFC 7162 §4), however sparse they are. */
  public static final int MAX_IN_COMMAND = 500;

  private Uids() {}

  public static String format(Collection<Long> uids) {
    long[] sorted = uids.stream().mapToLong(Long::longValue).sorted().toArray();
    return UIDSet.toString(UIDSet.createUIDSets(sorted));
  }

  static List<String> sets(List<Long> uids, int most) {
    List<String> sets = new ArrayList<>();
    for (int i = 0; i < uids.size(); i += most) {
      sets.add(format(uids.subList(i, Math.min(uids.size(), i + most))));
    }
    return sets;
  }

  /** The UIDs in order, if the text is a set of exactly this many; else none. */
  public static List<String> parse(String set, int count) {
    List<String> uids = new ArrayList<>();
    for (String range : set.split(",", -1)) {
      int colon = range.indexOf(':');
      long from = number(colon < 0 ? range : range.substring(0, colon));
      long to = number(range.substring(colon + 1));
      if (from <= 0 || to <= 0 || uids.size() + Math.abs(to - from) >= count) {
        return List.of();
      }
      LongStream.rangeClosed(Math.min(from, to), Math.max(from, to))
          .forEach(uid -> uids.add(Long.toString(uid)));
    }
    return uids.size() == count ? uids : List.of();
  }

  /** Reads a UID. Text that is no number gives 0, which no message has. */
  public static long number(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      return 0;
    }
  }
}
