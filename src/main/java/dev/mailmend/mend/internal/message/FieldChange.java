package dev.mailmend.mend.internal.message;

import dev.mailmend.codec.Code;
import dev.mailmend.mend.internal.field.FieldFinding;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is to become of one field, and why. Immutable, as long as no one writes to its arrays. */
public final class FieldChange {
  static final byte[] NOTHING = {};

  private final String name;
  private final byte[] before;
  private final byte @Nullable [] after;
  private final List<FieldFinding> findings;

  /** A field that stays as it is, without findings. */
  FieldChange(String name, byte[] before) {
    this(name, before, null, List.of());
  }

  FieldChange(String name, byte[] before, byte @Nullable [] after, List<FieldFinding> findings) {
    this.name = name;
    this.before = before;
    this.after = after;
    this.findings = findings;
  }

  public String name() {
    return name;
  }

  /** The whole field; empty for an insertion. */
  public byte[] before() {
    return before;
  }

  /** The whole new field; empty for a removal, and null if the field stays. */
  public byte @Nullable [] after() {
    return after;
  }

  List<FieldFinding> findings() {
    return findings;
  }

  /** Mends a fault by writing other bytes. */
  FieldChange mending(Code code, byte[] mended) {
    return with(mended, new FieldFinding(code, "", null, true));
  }

  /** Adds a finding that nothing is done about. */
  FieldChange reporting(Code code, String detail) {
    return with(after, new FieldFinding(code, detail, null, false));
  }

  /** Calls the change off, and says why. */
  FieldChange withheld(Code code, String detail) {
    return with(null, new FieldFinding(code, detail, null, false));
  }

  private FieldChange with(byte @Nullable [] bytes, FieldFinding finding) {
    List<FieldFinding> all = new ArrayList<>(findings);
    all.add(finding);
    return new FieldChange(name, before, bytes, all);
  }
}
