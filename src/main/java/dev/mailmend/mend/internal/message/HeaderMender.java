package dev.mailmend.mend.internal.message;

import dev.mailmend.codec.Code;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.field.FieldFinding;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import dev.mailmend.mend.internal.mime.StructureFinding;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Mends one header field by field, withholds the changes that signatures forbid, and reports the
 * findings. It gives one edit at a time, so that the new header is never in memory beside the old
 * one.
 */
final class HeaderMender {
  /** Bytes that take the place of a range in the header's array. */
  record HeaderEdit(int from, int to, FieldBytes bytes) {}

  private final MimeEntity entity;
  private final ScannedHeader header;
  private final EntityScope scope;
  private final SignatureCoverage signatures;
  private final Signed policy;
  private final FindingListener listener;
  private final FieldChangePlanner changes;
  private final RepeatedFields repeats;
  private final Iterator<FieldChange> insertions;
  private final int insertAt;
  private final boolean fixesStructure;
  private @Nullable FieldChange byteOrderMark;
  private boolean ended;
  private int field;

  HeaderMender(
      MimeEntity entity,
      MimeScanner scanner,
      EntityScope scope,
      SignatureCoverage signatures,
      FindingListener listener)
      throws IOException {
    MessageSettings settings = scope.settings();
    this.entity = entity;
    this.header = entity.header();
    this.scope = scope;
    this.signatures = signatures;
    this.policy = settings.signed();
    this.listener = listener;
    changes = new FieldChangePlanner(entity, settings, scope.hints());
    boolean mending = !scope.attached() && !settings.fixes().isEmpty();
    repeats =
        RepeatedFields.in(
            header, mending && settings.fixes().contains(Fix.DUPLICATES), changes, signatures);
    // Readers differ on which of two Content-Types wins, so only a single one is labelled.
    if (!repeats.leaves(KnownField.CONTENT_TYPE)) {
      changes.labelBody(scanner);
    }
    insertions = mending ? changes.missingFields().iterator() : Collections.emptyIterator();
    insertAt = insertions.hasNext() && header.size() > 0 ? header.placeForNewFields() : 0;
    fixesStructure = !scope.attached() && settings.fixes().contains(Fix.STRUCTURE);
    byteOrderMark = fixesStructure && header.size() > 0 ? LineRepairs.byteOrderMark(entity) : null;
    field = scope.attached() ? header.size() : 0;
  }

  /** Returns the next edit, or null when the header is done. */
  @Nullable HeaderEdit nextEdit() throws IOException {
    HeaderEdit edit = null;
    if (byteOrderMark != null) {
      edit = report(header.start(0) - (int) header.offset(0), 0, byteOrderMark);
      byteOrderMark = null;
    }
    while (edit == null && (field < header.size() || insertions.hasNext())) {
      edit = field == insertAt && insertions.hasNext() ? insert(insertions.next()) : mend(field++);
    }
    return edit != null || ended ? edit : end();
  }

  /**
   * Reports the findings about the structure, and returns the edit that ends the header, if any.
   */
  private @Nullable HeaderEdit end() throws IOException {
    ended = true;
    boolean open = fixesStructure && field > 0 && !LineEndStyle.isEnded(header, field - 1);
    for (StructureFinding finding : entity.findings()) {
      if (fixesStructure && finding.code() == Code.MALFORMED_LINE) {
        open = true;
      } else if (!scope.attached() || finding.affectsLaterHeaders()) {
        report(
            field,
            new FieldChange("", FieldChange.NOTHING).reporting(finding.code(), finding.detail()));
      }
    }
    return open
        ? report(field, permit(LineRepairs.lineEnd(header), signatures.overBody(), true))
        : null;
  }

  private @Nullable HeaderEdit insert(FieldChange change) {
    return report(field, permit(change, signatures.against(change.name()), true));
  }

  private @Nullable HeaderEdit mend(int at) throws IOException {
    if (repeats.removes(at)) {
      FieldChange removal =
          new FieldChange(header.spelling(at), header.raw(at))
              .mending(Code.DUPLICATE_REMOVED, FieldChange.NOTHING);
      return report(at, permit(removal, signatures.over(at), true));
    }
    if (changes.isSound(at) && !repeats.reports(at)) {
      return null;
    }
    FieldChange change = changeWithinLimit(at);
    if (change.after() != null) {
      List<MessageSignature> covering = signatures.over(at);
      boolean faulty =
          policy == Signed.REPAIR && !covering.isEmpty() && changes.of(at, true).after() != null;
      change = permit(change, covering, faulty);
    }
    return report(at, repeats.reports(at) ? change.reporting(Code.REPEATED_FIELD, "") : change);
  }

  /** A field that is over the limit already is neither decoded nor copied into its finding. */
  private FieldChange changeWithinLimit(int at) throws IOException {
    long limit = scope.settings().maxFieldSize();
    if (header.end(at) - header.start(at) > limit) {
      return new FieldChange(header.spelling(at), FieldChange.NOTHING)
          .reporting(Code.FIELD_TOO_LARGE, "it is over " + limit + " bytes");
    }
    FieldChange change = changes.of(at, false);
    return change.resultLength() > limit
        ? change.withheld(Code.FIELD_TOO_LARGE, "it would grow to over " + limit + " bytes")
        : change;
  }

  /**
   * Returns the change, or withholds it if a signature forbids it.
   *
   * @param faulty whether there is more reason for it than mere form
   */
  private FieldChange permit(FieldChange change, List<MessageSignature> covering, boolean faulty) {
    if (change.after() == null) {
      return change;
    }
    if (scope.sealed()) {
      return change.withheld(Code.SIGNED_KEPT, "under multipart/signed or multipart/encrypted");
    }
    if (!covering.isEmpty() && (policy == Signed.KEEP || !faulty)) {
      return change.withheld(Code.SIGNED_KEPT, covering.get(0).label());
    }
    return change.breaking(covering);
  }

  /** Reports a change at the start of a field, and returns the edit that makes it, if any. */
  private @Nullable HeaderEdit report(int at, FieldChange change) {
    return report(header.start(at), header.offset(at), change);
  }

  private @Nullable HeaderEdit report(int start, long offset, FieldChange change) {
    for (FieldFinding found : change.findings()) {
      listener.found(found, entity.part(), offset, change);
    }
    FieldBytes after = change.after();
    return after == null ? null : new HeaderEdit(start, start + change.before().length, after);
  }
}
