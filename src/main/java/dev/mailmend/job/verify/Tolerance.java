package dev.mailmend.job.verify;

import dev.mailmend.store.Location;
import dev.mailmend.store.Location.Format;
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
    if (source instanceof Location.Remote || destination instanceof Location.Remote) {
      needed.add(WIRE);
    }
    if (is(destination, Format.MBOX)) {
      needed.add(LAST_LINE_END);
    }
    if (is(destination, Format.EML) && !is(source, Format.EML)) {
      needed.add(WRAPPING);
    }
    return needed;
  }

  static boolean is(Location location, Format format) {
    return location instanceof Location.Local local && local.format() == format;
  }
}
