package dev.mailmend.codec.internal.parameter;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.charset.Mojibake;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.charset.Utf8Sequences;
import dev.mailmend.codec.internal.parameter.ParameterList.Conformance;
import dev.mailmend.codec.internal.parameter.ParameterList.Parameter;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.WordContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All that a field gives under one parameter name: plain values, and RFC 2231 sections. */
public final class ParameterValue {
  private static final int MAX_NUMBER_DIGITS = 8;

  private final List<Parameter> parts = new ArrayList<>(1);
  private @Nullable String firstPlain;
  private NavigableMap<Integer, Parameter> sections = Collections.emptyNavigableMap();
  private boolean disordered;
  private boolean clear = true;

  void add(Parameter parameter) {
    parts.add(parameter);
    clear &= parameter.conformance() != Conformance.MALFORMED;
    String suffix = parameter.name().substring(parameter.baseName().length());
    if (suffix.isEmpty()) {
      firstPlain = firstPlain == null ? parameter.value() : firstPlain;
      clear &= parameter.value().equals(firstPlain);
      return;
    }
    String digits =
        suffix.substring(1, Math.max(1, suffix.length() - (isEscaped(parameter) ? 1 : 0)));
    int number = number(digits);
    sections = sections.isEmpty() ? new TreeMap<>() : sections;
    disordered |=
        number != sections.size()
            || (!digits.isEmpty() && !digits.equals(Integer.toString(number)))
            || (number > 0
                && sections.firstEntry().getValue().name().equals(parameter.baseName() + "*"));
    Parameter earlier = sections.putIfAbsent(number, parameter);
    clear &= number >= 0 && (earlier == null || earlier.value().equals(parameter.value()));
  }

  /** Returns the parameters that it was read from, in their order in the field. */
  List<Parameter> parts() {
    return parts;
  }

  /** Tells whether there is one reading. */
  boolean isClear() {
    return clear;
  }

  /**
   * Returns the text. The RFC 2231 form wins over a plain one unless it is damaged, and a first
   * value over a second.
   */
  public String read(FieldTextReader reader) {
    String fallback = firstPlain == null ? "" : reader.read(firstPlain, WordContext.PARAMETER);
    if (sections.isEmpty()) {
      return fallback;
    }
    if (isSound(fallback) && !reader.settings().has(DecodeOption.LITERAL)) {
      // What a damaged value would be found to have is of no account if it is dropped.
      FieldTextReader trial = new FieldTextReader(reader.settings(), "");
      String other = readSections(trial);
      boolean guessed = trial.findings().has(Code.CHARSET_GUESSED);
      if (!other.equals(fallback)
          && (isSpoilt(other, fallback, guessed)
              || isCut()
              || isStartOf(other, fallback, guessed))) {
        reader.findings().add(Code.CONFLICTING_PARAMETER, other, null);
        return fallback;
      }
    }
    String text = readSections(reader);
    if (firstPlain != null && !text.equals(fallback)) {
      reader.findings().add(Code.CONFLICTING_PARAMETER, fallback, null);
    }
    return text.isEmpty() ? fallback : text;
  }

  /** Senders put a question mark or U+FFFD for a letter that they could not write. */
  private static boolean isSound(String text) {
    return !text.isBlank()
        && !UnknownBytes.occurIn(text)
        && text.indexOf('?') < 0
        && text.indexOf('\uFFFD') < 0;
  }

  /** Tells whether a text has lost letters, was encoded twice, or is a guess beside a real name. */
  private static boolean isSpoilt(String text, String plain, boolean guessed) {
    int percent = text.indexOf('%');
    return !isSound(text)
        || Mojibake.undo(text) != null
        || (percent >= 0 && plain.indexOf('%') < 0 && !text.startsWith(" ", percent + 1))
        || (guessed && !CharClasses.isAscii(plain));
  }

  /** Tells whether a section is missing, or the value ends inside an escape or its own prefix. */
  private boolean isCut() {
    Parameter last = sections.lastEntry().getValue();
    String value = last.value();
    boolean inEscape = value.indexOf('%', value.length() - 2) >= 0;
    boolean inPrefix =
        sections.size() == 1
            && !hasPrefix(value)
            && value.indexOf('%') < 0
            && CharClasses.isAscii(value)
            && !value.contains("=?");
    return sections.lastKey() >= sections.size() || (isEscaped(last) && (inEscape || inPrefix));
  }

  /**
   * Tells whether a text is only the start of a plain value. That may spell it in ASCII, and then
   * shows by its extension that more should follow.
   *
   * @param guessed whether the text's bytes refute their label, as they do once they are cut
   */
  private static boolean isStartOf(String text, String plain, boolean guessed) {
    int dot = plain.lastIndexOf('.');
    if (plain.startsWith(text) || dot < 0 || text.endsWith(plain.substring(dot))) {
      return plain.startsWith(text);
    }
    if (guessed) {
      return true;
    }
    int matched = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < 0x80
          && Character.isLetterOrDigit(c)
          && (matched = plain.indexOf(c, matched) + 1) == 0) {
        return false;
      }
    }
    return matched > 0;
  }

  private String readSections(FieldTextReader reader) {
    StringBuilder joined = new StringBuilder();
    boolean escaped = false;
    for (Parameter section : sections.values()) {
      joined.append(section.value());
      escaped |= isEscaped(section);
    }
    String first = sections.firstEntry().getValue().value();
    // Without a charset prefix, readers decode the encoded words in the value, so we do too.
    boolean words = !hasPrefix(first) && EncodedWord.next(joined.toString(), 0) != null;
    // Some readers take apostrophes in any first section for a charset and a language.
    if (disordered || (escaped ? words : first.indexOf('\'') >= 0)) {
      malformed(reader);
    }
    return escaped && !words
        ? readEscaped(reader, sections.values())
        : reader.read(joined.toString(), WordContext.PARAMETER);
  }

  private String readEscaped(FieldTextReader reader, Collection<Parameter> ordered) {

    // An escape may be cut between two sections.
    StringBuilder pending = new StringBuilder();
    String prefix = "";
    boolean first = true;
    for (Parameter section : ordered) {
      String value = FieldLines.unfold(section.value());
      boolean sound;
      if (isEscaped(section)) {
        boolean prefixed = prefix.isEmpty() ? hasPrefix(value) : value.startsWith(prefix);
        if (prefixed) {
          prefix = value.substring(0, value.indexOf('\'', value.indexOf('\'') + 1) + 1);
          value = value.substring(prefix.length());
        }
        sound = prefixed == first && !section.quoted() && PercentEscapes.isWellFormed(value);
        if (!first
            && value.startsWith("%")
            && Utf8Sequences.isContinuation((byte) CharClasses.hexPair(value, 1, value.length()))
            && prefix.regionMatches(true, 0, "utf-8'", 0, 6)) {
          reader.findings().add(Code.SPLIT_CHARACTER);
        }
        pending.append(value);
      } else {
        // A percent sign here is a fault: several readers unescape even unmarked sections.
        sound = !first && value.indexOf('%') < 0 && CharClasses.isAscii(value);
        pending.append(value.replace("%", "%25"));
      }
      if (!sound) {
        malformed(reader);
      }
      first = false;
    }
    byte[] bytes = PercentEscapes.decode(pending.toString(), reader.source());
    return reader.readExtended(prefix.substring(0, Math.max(0, prefix.indexOf('\''))), bytes);
  }

  /** Tells whether a value starts with {@code charset'language'}, not just with apostrophes. */
  private static boolean hasPrefix(String value) {
    int first = value.indexOf('\'');
    int second = value.indexOf('\'', first + 1);
    if (second < 0
        || !CharClasses.all(value.substring(0, second), CharClasses.LABEL)
        || value.lastIndexOf('%', second) >= 0) {
      return false;
    }
    String label = value.substring(0, first);
    return second == first + 1
        || label.isEmpty()
        || label.equalsIgnoreCase(UnknownBytes.LABEL)
        || CharsetLabels.resolve(label).isPresent();
  }

  private void malformed(FieldTextReader reader) {
    reader.findings().add(Code.MALFORMED_SECTIONS, parts.get(0).baseName(), null);
  }

  static boolean isEscaped(Parameter parameter) {
    return parameter.name().endsWith("*");
  }

  /** Parses a section number: 0 if there are no digits, and -1 if it is not a number. */
  private static int number(String digits) {
    int number = 0;
    for (int i = 0; i < digits.length(); i++) {
      char c = digits.charAt(i);
      if (c < '0' || c > '9' || i == MAX_NUMBER_DIGITS) {
        return -1;
      }
      number = number * 10 + c - '0';
    }
    return number;
  }
}
