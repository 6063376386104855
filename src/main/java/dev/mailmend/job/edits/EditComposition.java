package dev.mailmend.job.edits;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.Severity;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.internal.field.HeldFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Joins the edits of two steps into edits of the first step's input, in one pass over both lists.
 *
 * <p>Both lists meet in the message between the steps: an earlier edit's result and a later edit's
 * old bytes are ranges of it. Ranges that overlap become one edit. Together they hold every byte of
 * their span, so the message itself is not read.
 */
final class EditComposition {
  /** Past this many signatures in one message, two steps may each count the same one. */
  private static final int MAX_SIGNATURES = 1000;

  private final EditList.Cursor<MessageEdit> earlierEdits;
  private final EditList.Cursor<MessageEdit> laterEdits;
  private final InsertionMerger out = new InsertionMerger();

  /** How often the earlier and the later step have named each signature. */
  private final Map<String, int[]> signatures = new HashMap<>();

  private @Nullable Span earlier;
  private @Nullable Span later;

  /** How much the earlier edits that were taken have grown the message. */
  private long growth;

  /** An edit, with its range in the message between the steps. */
  private record Span(MessageEdit edit, boolean isEarlier, long start) {
    FieldBytes between() {
      return isEarlier ? edit.result() : edit.before();
    }

    /** Returns the range's bytes before the earlier step, or after the later one. */
    FieldBytes beyond() {
      return isEarlier ? edit.before() : edit.result();
    }

    long end() {
      return start + between().length();
    }
  }

  EditComposition(EditList earlier, EditList later) throws IOException {
    earlierEdits = earlier.edits();
    laterEdits = later.edits();
  }

  /** Tells whether a finding holds for a field that has its original bytes again. */
  static boolean isLeft(Finding finding) {
    return !finding.mended() && finding.code().severity() != Severity.NOTICE;
  }

  EditList run() throws IOException {
    advanceEarlier();
    advanceLater();
    for (Span first = peek(); first != null; first = peek()) {
      long offset = first.start - growth;
      List<Span> overlapping = new ArrayList<>();
      long end = first.end();
      Span next = first;
      do {
        overlapping.add(next);
        end = Math.max(end, next.end());
        take(next);
        next = peek();
      } while (next != null && next.start < end);
      join(overlapping, offset);
    }
    return out.build();
  }

  /**
   * Of two ranges at one place, an empty one comes first, since it lies before the other's bytes.
   */
  private @Nullable Span peek() {
    if (earlier == null || later == null) {
      return earlier == null ? later : earlier;
    }
    boolean laterFirst =
        later.start < earlier.start
            || (later.start == earlier.start
                && later.between().length() == 0
                && earlier.between().length() > 0);
    return laterFirst ? later : earlier;
  }

  private void take(Span span) throws IOException {
    if (span.isEarlier) {
      growth += span.edit.growth();
      advanceEarlier();
    } else {
      advanceLater();
    }
  }

  private void advanceEarlier() throws IOException {
    MessageEdit edit = earlierEdits.next();
    earlier = edit == null ? null : new Span(edit, true, edit.offset() + growth);
  }

  private void advanceLater() throws IOException {
    MessageEdit edit = laterEdits.next();
    later = edit == null ? null : new Span(edit, false, edit.offset());
  }

  private void join(List<Span> spans, long offset) throws IOException {
    CharSequence between = between(spans);
    FieldBytes before = beyond(between, spans, true);
    FieldBytes after = beyond(between, spans, false);
    boolean changed = !HeldFields.same(before, after);
    List<Finding> findings = findingsOf(spans, changed);
    if (!findings.isEmpty()) {
      Span widest =
          spans.stream().max(Comparator.comparing(span -> span.between().length())).orElseThrow();
      out.add(
          MessageEdit.placing(
              findings, widest.edit.first(), offset, before, changed ? after : null));
    }
  }

  /** Returns the joint span as it is between the steps. */
  private static CharSequence between(List<Span> spans) {
    TextBuilder joint = new TextBuilder(spans.get(0).between().length());
    for (Span span : spans) {
      int known = (int) (spans.get(0).start + joint.length() - span.start);
      joint.append(HeldFields.text(span.between()), known, span.between().length());
    }
    return joint.text();
  }

  /** Returns the joint span as it was before the earlier step, or as it is after the later one. */
  private static FieldBytes beyond(CharSequence between, List<Span> spans, boolean earlier) {
    TextBuilder joint = new TextBuilder(between.length());
    long start = spans.get(0).start;
    int copied = 0;
    for (Span span : spans) {
      if (span.isEarlier == earlier) {
        joint.append(between, copied, (int) (span.start - start));
        joint.append(HeldFields.text(span.beyond()));
        copied = (int) (span.end() - start);
      }
    }
    return HeldFields.of(joint.append(between, copied, between.length()).text());
  }

  /**
   * Returns each code once, and each signature. A signature stays counted where its field has its
   * old bytes again, since a step names it only at the first of the fields that it changes.
   */
  private List<Finding> findingsOf(List<Span> spans, boolean changed) {
    Map<Code, Finding> byCode = new LinkedHashMap<>();
    List<Finding> broken = new ArrayList<>();
    for (Span span :
        spans.stream().sorted(Comparator.comparing(span -> !span.isEarlier)).toList()) {
      for (Finding finding : span.edit.findings()) {
        if (finding.code() == Code.SIGNATURE_AFFECTED) {
          if (isFirstToName(finding.detail(), span.isEarlier)) {
            broken.add(finding);
          }
        } else if (changed || isLeft(finding)) {
          byCode.merge(
              finding.code(),
              finding,
              (old, fresh) -> old.mended() || !fresh.mended() ? old : fresh);
        }
      }
    }
    return Stream.concat(byCode.values().stream(), broken.stream()).toList();
  }

  /** Two signatures can have one label, so each label counts as often as either step names it. */
  private boolean isFirstToName(String signature, boolean isEarlier) {
    if (signatures.size() == MAX_SIGNATURES && !signatures.containsKey(signature)) {
      return true;
    }
    int[] named = signatures.computeIfAbsent(signature, label -> new int[2]);
    return ++named[isEarlier ? 0 : 1] > named[isEarlier ? 1 : 0];
  }
}
