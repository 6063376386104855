package dev.mailmend.codec.internal;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.Severity;
import dev.mailmend.codec.internal.charset.guess.CharsetGuess;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects the findings of one field while it is read, keeping the first of each code. */
public final class FindingLog {
  /** One finding, at a position in the text that was being read. */
  public record LoggedFinding(
      Code code,
      String detail,
      @Nullable Charset charset,
      int position,
      @Nullable CharsetGuess guess) {}

  private static final int MAX_DETAIL = 120;

  private final List<LoggedFinding> findings = new ArrayList<>();
  private @Nullable Set<Code> recent;
  private int reasonsToRewrite;
  private int origin;
  private int position;

  public void add(Code code) {
    add(code, "", null);
  }

  public void add(Code code, String detail, @Nullable Charset charset) {
    if (code.severity() != Severity.LEFT && code.severity() != Severity.NOTICE) {
      reasonsToRewrite++;
    }
    if (recent != null) {
      recent.add(code);
    }
    if (!has(code)) {
      String brief = detail.length() > MAX_DETAIL ? detail.substring(0, MAX_DETAIL) : detail;
      findings.add(new LoggedFinding(code, brief, charset, position, null));
    }
  }

  /** Logs a guess. Of several in one field the most doubtful is kept, since it needs review. */
  public void add(CharsetGuess guess) {
    add(Code.CHARSET_GUESSED);
    for (int i = 0; i < findings.size(); i++) {
      LoggedFinding old = findings.get(i);
      if (old.code == Code.CHARSET_GUESSED
          && (old.guess == null || guess.confidence() < old.guess.confidence())) {
        findings.set(i, new LoggedFinding(old.code, "", guess.charset(), position, guess));
      }
    }
  }

  public boolean has(Code code) {
    for (int i = 0; i < findings.size(); i++) {
      if (findings.get(i).code() == code) {
        return true;
      }
    }
    return false;
  }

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

  /** Returns the codes logged since the last call; the first call starts the recording. */
  public Set<Code> takeRecent() {
    Set<Code> taken = recent == null ? Set.of() : recent;
    recent = EnumSet.noneOf(Code.class);
    return taken;
  }
}
