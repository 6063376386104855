package dev.mailmend.codec.internal.charset.guess;

import java.nio.charset.Charset;
import java.util.List;

/** What the rest of a message says about the charset of some bytes in it. */
public interface GuessEvidence {
  /** Returns the charsets that the message names. */
  List<Charset> namedCharsets();

  /** Returns the country codes of the sender's addresses. */
  List<String> countries();

  /**
   * Returns the message's texts that are UTF-8, or those in other charsets. They are costly to
   * gather and to score, and are asked for only in doubt.
   */
  List<byte[]> texts(boolean utf8);
}
