package dev.mailmend.mend.internal.message;

import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.Set;

/** The repeats of single-use fields in one header: which to remove, and which to report. */
final class RepeatedFields {
  private static final RepeatedFields NONE = new RepeatedFields();

  private final BitSet removed = new BitSet();
  private final BitSet reported = new BitSet();
  private final Set<KnownField> stillRepeated = EnumSet.noneOf(KnownField.class);

  private RepeatedFields() {}

  /**
   * Finds the repeats.
   *
   * @param remove whether identical ones are to go
   */
  static RepeatedFields in(
      ScannedHeader header,
      boolean remove,
      FieldChangePlanner changes,
      SignatureCoverage signatures)
      throws IOException {
    if (header.repeated().isEmpty()) {
      return NONE;
    }
    RepeatedFields repeats = new RepeatedFields();
    for (KnownField name : header.repeated()) {
      if (remove) {
        repeats.removeIdentical(header, name, changes, signatures);
      }
      repeats.reportSecond(header, name);
    }
    return repeats;
  }

  boolean removes(int field) {
    return removed.get(field);
  }

  /** Tells whether a name occurs more than once even after the removals. */
  boolean leaves(KnownField name) {
    return stillRepeated.contains(name);
  }

  boolean reports(int field) {
    return reported.get(field);
  }

  /**
   * Marks identical repeats for removal. Each instance is compared only with the one before, so
   * that the first and last values stay, since readers take one of those. Values are compared as
   * mended, or a second pass would find more.
   */
  private void removeIdentical(
      ScannedHeader header,
      KnownField name,
      FieldChangePlanner changes,
      SignatureCoverage signatures)
      throws IOException {
    int kept = header.find(name, 0);
    String keptValue = changes.mendedValue(kept);
    for (int next = header.find(name, kept + 1); next >= 0; next = header.find(name, next + 1)) {
      String value = changes.mendedValue(next);
      if (!value.equals(keptValue)) {
        kept = next;
        keptValue = value;
      } else if (signatures.over(next).isEmpty()) {
        removed.set(next);
      } else {
        // Signatures cover instances from the bottom up, so the upper one is likelier to be
        // unsigned.
        removed.set(kept);
        kept = next;
      }
    }
  }

  private void reportSecond(ScannedHeader header, KnownField name) {
    int left = 0;
    for (int field = header.find(name, 0); field >= 0; field = header.find(name, field + 1)) {
      if (!removes(field) && ++left == 2) {
        reported.set(field);
        stillRepeated.add(name);
      }
    }
  }
}
