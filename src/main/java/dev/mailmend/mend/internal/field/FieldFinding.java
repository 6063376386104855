package dev.mailmend.mend.internal.field;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.FindingLog.LoggedFinding;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * One kind of fault in a field.
 *
 * @param detail the label, address or parameter concerned; may be empty, and is text from the mail
 * @param charset the charset that the bytes concerned were read in
 * @param mended false if the fault is left as it was
 * @param guess how sure the charset is, if it was guessed
 */
public record FieldFinding(
    Code code,
    String detail,
    @Nullable Charset charset,
    boolean mended,
    @Nullable CharsetGuess guess) {
  public FieldFinding(Code code, String detail, @Nullable Charset charset, boolean mended) {
    this(code, detail, charset, mended, null);
  }

  public FieldFinding(LoggedFinding logged, boolean mended) {
    this(logged.code(), logged.detail(), logged.charset(), mended, logged.guess());
  }

  /** Returns the label of the charset, if there is one. */
  public @Nullable String label() {
    return charset == null ? null : CharsetLabels.labelOf(charset);
  }
}
