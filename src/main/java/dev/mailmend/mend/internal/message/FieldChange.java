package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.EightBitText;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.internal.field.FieldFinding;
import dev.mailmend.mend.internal.field.HeldFields;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The planned change to one field, with the findings that give the reasons.
 *
 * @param before the whole field; empty for an insertion
 * @param after the whole new field; empty for a removal, and null if the field stays
 */
@SuppressWarnings("ArrayRecordComponent")
public record FieldChange(
    String name, byte[] before, @Nullable FieldBytes after, List<FieldFinding> findings) {
  static final byte[] NOTHING = {};

  /** Creates the change that leaves a field as it is, without findings. */
  FieldChange(String name, byte[] before) {
    this(name, before, null, List.of());
  }

  /** Returns the field as this change leaves it. A long one is unpacked. */
  byte[] result() {
    return after == null ? before : HeldFields.array(after);
  }

  int resultLength() {
    return after == null ? before.length : after.length();
  }

  boolean isResultEightBit() {
    return after == null
        ? EightBitText.isEightBit(before)
        : !LongText.pieces(HeldFields.text(after)).allMatch(CharClasses::isAscii);
  }

  /** Returns the unfolded value of the {@link #result}, with one character for each byte. */
  String value() {
    String text = new String(result(), ISO_8859_1);
    return ScannedHeader.unfold(text.substring(text.indexOf(':') + 1));
  }

  /**
   * Returns this change and then the mending of its result. What that still leaves is what is left.
   */
  FieldChange followedBy(@Nullable FieldBytes bytes, List<FieldFinding> found) {
    if (findings.isEmpty()) {
      return new FieldChange(name, before, bytes, found);
    }
    Map<Code, FieldFinding> all = new LinkedHashMap<>();
    for (FieldFinding finding : findings) {
      if (finding.mended() || bytes == null) {
        all.put(finding.code(), finding);
      }
    }
    for (FieldFinding finding : found) {
      all.putIfAbsent(finding.code(), finding);
    }
    return new FieldChange(name, before, bytes == null ? after : bytes, List.copyOf(all.values()));
  }

  /** Returns this change with new bytes that mend a fault. */
  FieldChange mending(Code code, byte[] mended) {
    return with(HeldFields.of(mended), new FieldFinding(code, "", null, true));
  }

  /** Returns this change with one more finding, which is only reported. */
  FieldChange reporting(Code code, String detail) {
    return with(after, new FieldFinding(code, detail, null, false));
  }

  /** Returns a change that leaves the field as it is, with a finding that says why. */
  FieldChange withheld(Code code, String detail) {
    return with(null, new FieldFinding(code, detail, null, false));
  }

  /** Returns this change with a finding for each of these signatures that it is first to break. */
  FieldChange breaking(List<MessageSignature> signatures) {
    FieldChange change = this;
    for (MessageSignature signature : signatures) {
      if (after != null && signature.markAffected()) {
        change = change.reporting(Code.SIGNATURE_AFFECTED, signature.label());
      }
    }
    return change;
  }

  private FieldChange with(@Nullable FieldBytes bytes, FieldFinding finding) {
    List<FieldFinding> all = new ArrayList<>(findings);
    all.add(finding);
    return new FieldChange(name, before, bytes, all);
  }
}
