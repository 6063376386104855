package dev.mailmend;

import dev.mailmend.codec.Code;
import dev.mailmend.job.summary.Counts;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.ToLongFunction;

/** The figures of one folder or of a whole job. Immutable. */
public final class MessageCounts {
  private final Counts counts;

  MessageCounts(Counts counts) {
    this.counts = counts;
  }

  /**
   * Returns how many messages the source itself says that it holds, in the folders that were read
   * to their end.
   */
  public long sourceCount() {
    return counts.counted();
  }

  /** Returns the messages that were met: delivered, already there, left out or set aside. */
  public long read() {
    return counts.read();
  }

  /** Returns the messages that went all the way in this job; in a dry run, those that would. */
  public long delivered() {
    return counts.delivered();
  }

  /** Returns those of the delivered messages that were mended or restored, or would be. */
  public long changed() {
    return counts.changed();
  }

  /** Returns the messages that the destination had already. */
  public long alreadyThere() {
    return counts.alreadyThere();
  }

  /** Returns the messages that were there already, and whose changed flags were brought over. */
  public long flagsUpdated() {
    return counts.reflagged();
  }

  /**
   * Returns the messages whose old copies a mirror has removed because they are in another folder
   * now. There they count as delivered or already there.
   */
  public long moved() {
    return counts.moved();
  }

  /** Returns the messages that a mirror has removed because they have left the source. */
  public long removed() {
    return counts.removed();
  }

  /** Returns the messages that the options for choosing left out. */
  public long leftOut() {
    return counts.leftOut();
  }

  /** Returns the messages that were set aside or could not be read. */
  public long setAside() {
    return counts.setAside();
  }

  /** Returns by how many messages the source's own count differs from what was read. */
  public long unaccounted() {
    return counts.unaccounted();
  }

  /** Returns the files that are no mail. They are not among the messages that were read. */
  public long notMail() {
    return counts.notMail();
  }

  /** Returns how often each fault was mended, without the codes for which that is never. */
  public Map<Code, Long> findingsMended() {
    return byCode(Counts.Found::mended);
  }

  /**
   * Returns how often each finding was left as it was, without the codes for which that is never.
   */
  public Map<Code, Long> findingsLeft() {
    return byCode(Counts.Found::left);
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return "%d read, %d delivered, %d changed, %d already there, %d left out, %d set aside"
        .formatted(read(), delivered(), changed(), alreadyThere(), leftOut(), setAside());
  }

  private Map<Code, Long> byCode(ToLongFunction<Counts.Found> figure) {
    Map<Code, Long> figures = new EnumMap<>(Code.class);
    for (Code code : Code.values()) {
      Counts.Found found = counts.findings().get(code.id());
      if (found != null && figure.applyAsLong(found) > 0) {
        figures.put(code, figure.applyAsLong(found));
      }
    }
    return Collections.unmodifiableMap(figures);
  }
}
