package dev.mailmend.job.summary;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The figures of one folder or of a whole job.
 *
 * @param delivered messages that reached the end of the route in this run
 * @param changed those of them that were mended
 * @param alreadyThere messages that the destination had already
 * @param leftOut messages that the selection left out
 * @param setAside messages set aside or unreadable
 * @param unreadable those of them of which no copy is kept. A damaged file or stretch counts as
 *     one.
 * @param counted what the source itself says that it holds
 * @param unaccounted by how many messages that differs from {@link #read}
 * @param reflagged messages whose changed flags were brought over
 * @param moved messages whose old copies went, since they are in another folder now
 * @param removed messages whose copies went, since they have left the source
 * @param notMail files that are no mail
 * @param findings by code
 */
public record Counts(
    long delivered,
    long changed,
    long alreadyThere,
    long leftOut,
    long setAside,
    long unreadable,
    long counted,
    long unaccounted,
    long reflagged,
    long moved,
    long removed,
    long notMail,
    SortedMap<String, Found> findings) {

  static final Counts NONE = new Counts(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, new TreeMap<>());

  /** How often a fault was mended, and how often left as it was. */
  public record Found(long mended, long left) {
    Found plus(Found other) {
      return new Found(mended + other.mended, left + other.left);
    }

    public long total() {
      return mended + left;
    }
  }

  /** Every message that was met in the source. */
  public long read() {
    return delivered + alreadyThere + leftOut + setAside;
  }

  Counts plus(Counts other) {
    SortedMap<String, Found> all = new TreeMap<>(findings);
    for (Map.Entry<String, Found> entry : other.findings.entrySet()) {
      all.merge(entry.getKey(), entry.getValue(), Found::plus);
    }
    return new Counts(
        delivered + other.delivered,
        changed + other.changed,
        alreadyThere + other.alreadyThere,
        leftOut + other.leftOut,
        setAside + other.setAside,
        unreadable + other.unreadable,
        counted + other.counted,
        unaccounted + other.unaccounted,
        reflagged + other.reflagged,
        moved + other.moved,
        removed + other.removed,
        notMail + other.notMail,
        all);
  }
}
