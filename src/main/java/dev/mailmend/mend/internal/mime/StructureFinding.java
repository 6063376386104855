package dev.mailmend.mend.internal.mime;

import dev.mailmend.codec.Code;

/** Something wrong with the structure of a message at the point where a header ends. */
public record StructureFinding(Code code, String detail) {
  /** Whether it keeps headers further on from being mended. */
  public boolean affectsLaterHeaders() {
    return code != Code.NOT_MAIL && code != Code.MALFORMED_LINE;
  }
}
