package dev.mailmend.mend.internal.mime;

import java.io.IOException;

/**
 * A stream of a message that knows where it has no MIME delimiter. The scanner leaves those bytes
 * out of its spans, so such a stream is only for a caller that wants the findings, and not the
 * output.
 */
public interface Skimmable {
  /** Skips bytes among which, and right after which, no hyphen stands. Returns their number. */
  long skim() throws IOException;
}
