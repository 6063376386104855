package dev.mailmend.mend;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import dev.mailmend.mend.internal.field.FieldFinding;
import dev.mailmend.mend.internal.field.HeldFields;
import dev.mailmend.mend.internal.message.FieldChange;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One thing found in a message, and what became of the field that has it. Immutable.
 *
 * <p>Findings come in the order of their offsets. Those of one field share offset, before and
 * after. Undoing each such change once gives the original message back, byte for byte.
 */
public final class Finding {
  private static final int MAX_DETAIL = 200;

  private final Code code;
  private final boolean mended;
  private final String detail;
  private final @Nullable String charset;
  private final @Nullable Doubt doubt;
  private final Site site;

  private record Doubt(double confidence, List<CharsetAlternative> alternatives) {
    static @Nullable Doubt of(@Nullable CharsetGuess guess) {
      return guess == null ? null : new Doubt(guess.confidence(), guess.alternatives());
    }
  }

  /** Where a finding is, and what became of the bytes there. The findings of a field share it. */
  private record Site(
      String part, String field, long offset, FieldBytes before, @Nullable FieldBytes after) {}

  private Finding(
      Code code,
      boolean mended,
      String detail,
      @Nullable String charset,
      @Nullable Doubt doubt,
      Site site) {
    this.code = code;
    this.mended = mended;
    this.detail = detail;
    this.charset = charset;
    this.doubt = doubt;
    this.site = site;
  }

  Finding(FieldFinding found, String part, long offset, FieldChange change) {
    this(
        found.code(),
        found.mended() && change.after() != null,
        shorten(found.detail()),
        found.label(),
        Doubt.of(found.guess()),
        new Site(part, change.name(), offset, HeldFields.of(change.before()), change.after()));
  }

  /**
   * Returns a finding about no field, for code that makes findings of its own or reads stored ones.
   * The {@code at} methods place it.
   *
   * @param mended whether a change at its place is one that mends it
   */
  public static Finding of(Code code, boolean mended, String detail, @Nullable String charset) {
    return new Finding(
        code, mended, shorten(detail), charset, null, new Site("", "", 0, HeldFields.EMPTY, null));
  }

  /** Returns this finding as one about the given field. The arrays are copied. */
  public Finding at(
      String part, String field, long offset, byte[] before, byte @Nullable [] after) {
    return at(
        part,
        field,
        offset,
        HeldFields.of(before.clone()),
        after == null ? null : HeldFields.of(after.clone()));
  }

  /** Returns this finding as one about the given field, whose bytes are not copied. */
  public Finding at(
      String part, String field, long offset, FieldBytes before, @Nullable FieldBytes after) {
    Site other = new Site(part, field, offset, before, after);
    return new Finding(code, mended, detail, charset, doubt, other);
  }

  /** Returns this finding as one about the field of another, without copying the field's bytes. */
  public Finding at(Finding other) {
    return new Finding(code, mended, detail, charset, doubt, other.site);
  }

  /** Returns this finding as one whose charset is a guess. */
  public Finding guessed(double confidence, List<CharsetAlternative> alternatives) {
    Doubt other = new Doubt(confidence, List.copyOf(alternatives));
    return new Finding(code, mended, detail, charset, other, site);
  }

  /** Tells whether another finding is about the same field, and the same change to it. */
  public boolean sharesFieldWith(Finding other) {
    return site.offset == other.site.offset
        && site.field.equals(other.site.field)
        && HeldFields.same(site.before, other.site.before)
        && HeldFields.same(site.after, other.site.after);
  }

  /** Returns what was found. */
  public Code code() {
    return code;
  }

  /** Returns the MIME part as IMAP numbers it, such as {@code 2.1}; empty for the top header. */
  public String part() {
    return site.part;
  }

  /** Returns the field's name as it is written; empty if the finding is about no field. */
  public String field() {
    return site.field;
  }

  /** Returns the position of the field's first byte in the original message. */
  public long offset() {
    return site.offset;
  }

  /** Returns a copy of the whole original field, with its line end; empty for an insertion. */
  public byte[] before() {
    return site.before.copy(0, site.before.length());
  }

  /** Returns a copy of the whole new field; empty for a removal, and null if the field stays. */
  public byte @Nullable [] after() {
    FieldBytes after = site.after;
    return after == null ? null : after.copy(0, after.length());
  }

  /** Returns {@link #before} without copying it. */
  public FieldBytes beforeView() {
    return site.before;
  }

  /** Returns {@link #after} without copying it; null if the field stays. */
  public @Nullable FieldBytes afterView() {
    return site.after;
  }

  /** Tells whether this very fault was mended. Its field may have changed for another. */
  public boolean mended() {
    return mended && site.after != null;
  }

  /** Returns a short note, or an empty one. It may quote the mail, so escape it for display. */
  public String detail() {
    return detail;
  }

  /** Returns the label of the charset that the bytes concerned were read in, if there is one. */
  public @Nullable String charset() {
    return charset;
  }

  /** Returns the chance, from 0 to 1, that a guessed charset gives the right text. */
  public OptionalDouble confidence() {
    return doubt == null ? OptionalDouble.empty() : OptionalDouble.of(doubt.confidence);
  }

  /** Returns other readings of bytes whose charset was guessed, the likeliest first. */
  public List<CharsetAlternative> alternatives() {
    return doubt == null ? List.of() : doubt.alternatives;
  }

  /** Returns one line for people, whose form may change. */
  @Override
  public String toString() {
    return (part().isEmpty() ? "" : "part " + part() + ": ")
        + (field().isEmpty() ? "" : field() + ": ")
        + code().id()
        + (detail.isEmpty() ? "" : " (" + detail + ")")
        + (mended() ? ", mended" : "");
  }

  private static String shorten(String text) {
    return text.length() <= MAX_DETAIL
        ? text
        : text.substring(0, text.offsetByCodePoints(MAX_DETAIL, -1)) + "\u2026";
  }
}
