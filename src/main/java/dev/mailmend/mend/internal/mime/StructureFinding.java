package dev.mailmend.mend.internal.mime;

import dev.mailmend.codec.Code;

/** A finding about the structure of a message, reported at the end of a header. */
public record StructureFinding(Code code, String detail) {
  /** Whether it keeps headers further on from being mended. */
  public boolean affectsLaterHeaders() {
    return code != Code.NOT_MAIL && code != Code.MALFORMED_LINE;
  }
}
