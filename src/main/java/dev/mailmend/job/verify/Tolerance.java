package dev.mailmend.job.verify;

import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import java.util.EnumSet;
import java.util.Set;

/** What a store may do to a message without making it another. */
enum Tolerance {
  /** IMAP has its own line ends, no NUL in text, and may store a binary part as base64. */
  WIRE,
  /** An mbox ends a message's last line before the next one starts. */
  LAST_LINE_END,
  /** An eml file is read without a byte-order mark, blank lines or a From_ line on top. */
  WRAPPING;

  /** The least that this pair of stores needs. */
  static Set<Tolerance> between(Location source, Location destination) {
    Set<Tolerance> needed = EnumSet.noneOf(Tolerance.class);
    if (source.is(StoreTrait.WIRE_FORM) || destination.is(StoreTrait.WIRE_FORM)) {
      needed.add(WIRE);
    }
    if (destination.is(StoreTrait.ENDS_LAST_LINE)) {
      needed.add(LAST_LINE_END);
    }
    if (destination.is(StoreTrait.STRIPS_WRAPPING) && !source.is(StoreTrait.STRIPS_WRAPPING)) {
      needed.add(WRAPPING);
    }
    return needed;
  }
}
