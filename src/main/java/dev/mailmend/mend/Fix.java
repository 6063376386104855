package dev.mailmend.mend;

/** Repairs that are made only on request. */
public enum Fix {
  /** Rewrites a readable but non-standard Date, and adds a missing one from the oldest Received. */
  DATES,
  /** Adds a missing Message-ID, which is the same on every run. */
  MESSAGE_ID,
  /** Opens a word inside a word, and undoes UTF-8 that was read as windows-1252. */
  MOJIBAKE,
  /** Removes identical repeats of a field that may occur only once. */
  DUPLICATES,
  /** Makes a header that strict servers refuse, or readers cannot use, acceptable. */
  STRUCTURE,
  /** Sets the charset of a text part whose bytes refute it or need one. The bytes stay. */
  BODY_CHARSET
}
