package dev.mailmend.job.summary.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.codec.Severity;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.internal.message.CorrectionKeys;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One field of one message with all its findings. Each text that it gives is {@link VisibleText}.
 */
public final class FoundField {
  private static final HeaderDecoder READER = HeaderDecoder.builder().guess(false).build();

  /** The confidence from which a guess needs no review. */
  private static final double SURE = 0.99;

  /** How much of a field is kept: enough for all that is shown, however it is encoded. */
  private static final int KEPT = 32 * VisibleText.LIMIT;

  private final String folder;
  private final String message;
  private final Finding first;
  private final int sizeBefore;
  private final int sizeAfter;
  private final List<Finding> findings = new ArrayList<>();

  /** Takes a message's fields in their order. */
  @FunctionalInterface
  public interface Visitor {
    void accept(FoundField field) throws IOException;
  }

  private FoundField(Mail mail, Finding first) {
    this.folder = mail.folder().name();
    this.message = mail.entry().id();
    FieldBytes before = first.beforeView();
    FieldBytes after = first.afterView();
    sizeBefore = before.length();
    sizeAfter = after == null ? 0 : after.length();
    this.first =
        Math.max(sizeBefore, sizeAfter) <= KEPT
            ? first
            : first.at(
                first.part(),
                first.field(),
                first.offset(),
                start(before),
                after == null ? null : start(after));
  }

  private static byte[] start(FieldBytes field) {
    return field.copy(0, Math.min(field.length(), KEPT));
  }

  public static void forEachIn(Mail original, Mending mending, Visitor visitor) throws IOException {
    var grouping =
        new Mending.FindingVisitor() {
          @Nullable Finding previous;
          @Nullable FoundField open;

          @Override
          public void accept(Finding finding) throws IOException {
            if (open == null || previous == null || !previous.sharesFieldWith(finding)) {
              end();
              open = new FoundField(original, finding);
            }
            open.findings.add(finding.at(open.first));
            previous = finding;
          }

          void end() throws IOException {
            if (open != null) {
              visitor.accept(open);
            }
          }
        };
    mending.forEachFinding(grouping);
    grouping.end();
  }

  public String folder() {
    return VisibleText.text(folder);
  }

  /** Such as "INBOX, message 7, part 2". */
  public String place() {
    String part = first.part().isEmpty() ? "" : ", part " + first.part();
    return folder() + ", message " + VisibleText.text(message) + part;
  }

  public List<Code> codes() {
    return findings.stream().map(Finding::code).distinct().toList();
  }

  /** The charsets that its text was read in. */
  public List<String> charsets() {
    return findings.stream().map(Finding::charset).filter(Objects::nonNull).distinct().toList();
  }

  public boolean changed() {
    return first.afterView() != null;
  }

  /** Empty if the field is new, or the finding is about no field. */
  public String before() {
    return VisibleText.bytes(first.before(), sizeBefore);
  }

  /** Empty if the field is removed, and null if it stays. */
  public @Nullable String after() {
    byte[] after = first.after();
    return after == null ? null : VisibleText.utf8(after, sizeAfter);
  }

  /** The value that a reader shows once the field has changed; else empty. */
  public String reads() {
    byte[] after = first.after();
    if (after == null || after.length == 0 || first.field().isEmpty()) {
      return "";
    }
    int colon = 0;
    while (colon < after.length - 1 && after[colon] != ':') {
      colon++;
    }
    byte[] value = Arrays.copyOfRange(after, colon + 1, after.length);
    String text = READER.decodeValue(FieldClass.of(first.field()), value).strip();
    return after.length < sizeAfter ? VisibleText.start(text) : VisibleText.text(text);
  }

  /** Returns the finding of a guess that is doubtful enough to need review, if it has one. */
  @Nullable Finding doubtfulGuess() {
    return findings.stream()
        .filter(finding -> changed() && finding.confidence().orElse(1) < SURE)
        .findFirst()
        .orElse(null);
  }

  /** Writes what the reader needs in order to pick another reading than a doubtful guess. */
  void writeDoubt(JsonGenerator json, Finding guess, CorrectionKeys keys) throws IOException {
    json.writeObjectFieldStart("doubt");
    json.writeNumberField("confidence", guess.confidence().orElse(1));
    json.writeStringField("sender", ifVisible(keys.sender()));
    json.writeStringField("id", ifVisible(keys.messageId()));
    json.writeArrayFieldStart("readings");
    // The guess for a body has the start of its text as its detail.
    boolean body = codes().contains(Code.BODY_CHARSET) && !guess.detail().isEmpty();
    writeReading(json, "" + guess.charset(), body ? oneLine(guess.detail()) : reads());
    for (CharsetAlternative other : guess.alternatives()) {
      writeReading(json, other.charset(), oneLine(other.reads()));
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static String oneLine(String text) {
    return VisibleText.text(text.replaceAll("\\s+", " "));
  }

  /** A key with escapes would match no message, so the page does not get it. */
  private static String ifVisible(String key) {
    return VisibleText.text(key).equals(key) ? key : "";
  }

  private static void writeReading(JsonGenerator json, String charset, String reads)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("charset", charset);
    json.writeStringField("reads", reads);
    json.writeEndObject();
  }

  /** Whether one of its faults stays. A note on a guess or a signature is no fault. */
  boolean hasFaultLeft() {
    return !changed()
        || findings.stream()
            .filter(finding -> !finding.mended())
            .map(Finding::code)
            .anyMatch(code -> code.severity() != Severity.NOTICE);
  }

  /** Writes the members of its JSON object. */
  public void write(JsonGenerator json) throws IOException {
    json.writeStringField("folder", folder());
    json.writeStringField("message", VisibleText.text(message));
    json.writeStringField("part", first.part());
    json.writeStringField("field", VisibleText.text(first.field()));
    write(json, "codes", codes().stream().map(Code::id).toList());
    write(json, "charsets", charsets());
    write(json, "details", details());
    json.writeStringField("before", before());
    json.writeStringField("after", after());
    json.writeStringField("reads", reads());
  }

  private List<String> details() {
    return findings.stream()
        .map(Finding::detail)
        .filter(detail -> !detail.isEmpty())
        .distinct()
        .map(VisibleText::text)
        .toList();
  }

  private static void write(JsonGenerator json, String name, List<String> texts)
      throws IOException {
    json.writeFieldName(name);
    json.writeArray(texts.toArray(String[]::new), 0, texts.size());
  }
}
