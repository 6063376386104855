package dev.mailmend.codec.internal;

import dev.mailmend.codec.Code;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What was found in one field: the first note of each code. */
public final class FindingLog {
  /** One finding, at a position in the text that was being read. */
  public record LoggedFinding(Code code, String detail, @Nullable Charset charset, int position) {}

  /** What a code means for the field. */
  public enum Weight {
    /** Readers may disagree about the text; rewriting settles it. */
    FAULT,
    /** Sound, but not in the form that the profile writes. */
    FORM,
    /** Sound, but not in a form that the user asked for by a separate option. */
    WISH,
    /** Cannot be mended. */
    LEFT,
    /** Says how a fault was mended. */
    REMARK;

    /** Returns the weight of a code that concerns a single field. */
    public static Weight of(Code code) {
      return switch (code) {
        case LEGACY_CHARSET, WORD_TOO_LONG, PADDED_WORD, SPLIT_NAME, ENCODED_TEXT -> FORM;
        case NOT_NFC, LEGACY_FILENAME -> WISH;
        case CHARSET_GUESSED -> REMARK;
        case CHARSET_UNKNOWN,
            BROKEN_WORD,
            AMBIGUOUS_COMMA,
            WORD_IN_ADDRESS,
            NON_ASCII_ADDRESS,
            MALFORMED_ADDRESS,
            MALFORMED_PARAMETER,
            PROTECTED_FIELD ->
            LEFT;
        default -> FAULT;
      };
    }
  }

  private static final int MAX_DETAIL = 120;

  private final List<LoggedFinding> findings = new ArrayList<>();
  private @Nullable Set<Code> recent;
  private int reasonsToRewrite;
  private int origin;
  private int position;

  /** Notes a finding. */
  public void add(Code code) {
    add(code, "", null);
  }

  /** Notes a finding, with the text and charset that it concerns. */
  public void add(Code code, String detail, @Nullable Charset charset) {
    Weight weight = Weight.of(code);
    if (weight != Weight.LEFT && weight != Weight.REMARK) {
      reasonsToRewrite++;
    }
    if (recent != null) {
      recent.add(code);
    }
    if (!has(code)) {
      String brief = detail.length() > MAX_DETAIL ? detail.substring(0, MAX_DETAIL) : detail;
      findings.add(new LoggedFinding(code, brief, charset, position));
    }
  }

  /** Tells whether a code was noted. */
  public boolean has(Code code) {
    for (int i = 0; i < findings.size(); i++) {
      if (findings.get(i).code() == code) {
        return true;
      }
    }
    return false;
  }

  /** Returns the notes in the order of their finding. */
  public List<LoggedFinding> all() {
    return findings;
  }

  /** Returns a count that grows with each finding that rewriting would mend, repeats included. */
  int reasonsToRewrite() {
    return reasonsToRewrite;
  }

  public void moveTo(int position) {
    this.position = origin + position;
  }

  /** Sets where in the value the next text starts; positions in it count from there. */
  public void startAt(int origin) {
    this.origin = origin;
    this.position = origin;
  }

  /** Returns the codes noted since the last call; the first call starts the recording. */
  public Set<Code> takeRecent() {
    Set<Code> taken = recent == null ? Set.of() : recent;
    recent = EnumSet.noneOf(Code.class);
    return taken;
  }
}
