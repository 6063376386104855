package dev.mailmend.codec.internal.parameter;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.ValueRewriter;
import dev.mailmend.codec.internal.charset.DamagedText;
import dev.mailmend.codec.internal.charset.UnknownBytes;
import dev.mailmend.codec.internal.parameter.ParameterList.Conformance;
import dev.mailmend.codec.internal.parameter.ParameterList.Parameter;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Mends Content-Type and Content-Disposition. A parameter with a fault is written once, in the
 * place of its first section. Syntax is repaired only if the whole field has one reading.
 */
public final class ParameterRewriter {
  private final ValueRewriter rewriter;
  private final ParameterList list;
  private final FieldTokens tokens;
  private final ParameterWriter writer;
  private final boolean mediaType;

  /**
   * Each parameter's new form, by the index of its first token; an empty one removes it. It is
   * written only when its turn comes, since it may be many times as long as its text.
   */
  private final Map<Integer, Supplier<CharSequence>> replacements = new HashMap<>();

  public ParameterRewriter(ValueRewriter rewriter) {
    this.rewriter = rewriter;
    this.list = new ParameterList(rewriter.source);
    this.tokens = list.tokens();
    this.mediaType = list.value().contains("/");
    this.writer = new ParameterWriter(rewriter.writer, rewriter.lineEnd);
  }

  public void run() {
    boolean repairing = reportWhatIsLeft() && rewriter.repairsSyntax();
    // Each value is dropped once it has its new form, since a field can have very many.
    for (Iterator<Map.Entry<String, ParameterValue>> values = list.byName().entrySet().iterator();
        values.hasNext();
        values.remove()) {
      Map.Entry<String, ParameterValue> entry = values.next();
      if (ParameterList.isFixed(entry.getKey())) {
        quoteIfLoose(entry.getValue().parts(), repairing);
      } else {
        rewriteValue(entry.getValue(), repairing);
      }
    }
    int previousEnd = 0;
    for (Parameter parameter : list.parameters()) {
      rewriter.comments(tokens, previousEnd, parameter.gap());
      writeParameter(parameter, repairing);
      rewriter.endItem();
      previousEnd = parameter.to();
    }
    int lastSeparator = tokens.find(';', previousEnd, tokens.size());
    if (repairing && tokens.find(';', lastSeparator + 1, tokens.size()) < tokens.size()) {
      rewriter.report(Code.PARAMETER_SYNTAX, "");
      rewriter.replace(tokens.offset(lastSeparator), tokens.offset(tokens.size()), "");
      rewriter.comments(tokens, previousEnd, lastSeparator);
    } else {
      rewriter.comments(tokens, previousEnd, tokens.size());
    }
  }

  /** Reports the faults that cannot be mended, and tells whether the field has one reading. */
  private boolean reportWhatIsLeft() {
    boolean clear = CharClasses.all(list.value().replace('/', '-'), CharClasses.TOKEN);
    if (!clear) {
      leave(0, list.valueEnd());
    }
    for (Parameter parameter : list.parameters()) {
      String value = parameter.value();
      boolean fixed = ParameterList.isFixed(parameter.baseName());
      boolean doubtful =
          parameter.conformance() == Conformance.MALFORMED
              || (fixed
                  && parameter.conformance() == Conformance.LOOSE
                  && !parameter.quoted()
                  && !isOneWord(parameter));
      if (doubtful || (fixed && !CharClasses.isAscii(value))) {
        leave(parameter.from(), parameter.to());
        clear = false;
      }
    }
    return clear;
  }

  private boolean isOneWord(Parameter parameter) {
    String value = parameter.value();
    return CharClasses.all(value, CharClasses.Q_COMMENT | CharClasses.DOT_ATEXT)
        && tokens.source(parameter.from(), parameter.to()).indexOf('"') < 0
        && !tokens.is(parameter.to(), Kind.COMMENT);
  }

  private void quoteIfLoose(List<Parameter> parts, boolean repairing) {
    for (Parameter part : parts) {
      if (repairing && part.conformance() == Conformance.LOOSE && !ParameterValue.isEscaped(part)) {
        rewriter.report(Code.PARAMETER_SYNTAX, part.name());
        String value =
            part.quoted()
                ? tokens.source(part.to() - 1, part.to())
                : FieldTextWriter.quote(part.value());
        replacements.put(part.from(), () -> part.name() + "=" + value);
      }
    }
  }

  private void rewriteValue(ParameterValue value, boolean repairing) {
    List<Parameter> parts = value.parts();
    Parameter first = parts.get(0);
    String name = first.baseName();
    if (!value.isClear()) {
      leave(first.from(), first.to());
      return;
    }
    rewriter.begin(tokens.offset(first.from()));
    String text = value.read(rewriter.reader);
    boolean asWords = isLegacyName(name) && rewriter.writer.needsWords(text);
    for (Parameter part : parts) {
      check(
          part,
          asWords && parts.size() == 1 && part.quoted() && part.name().equals(name),
          repairing);
      if (asWords && !part.name().equals(name)) {
        rewriter.report(Code.LEGACY_FILENAME, name);
      }
    }
    if (!rewriter.isWanted(text)) {
      return;
    }
    if (mixesKnownAndUnknown(text)) {
      leave(first.from(), first.to());
      return;
    }
    for (Parameter part : parts) {
      replacements.put(part.from(), () -> "");
    }
    replacements.put(
        first.from(), () -> asWords ? writer.writeAsWords(name, text) : writer.write(name, text));
  }

  private void check(Parameter part, boolean wordsAllowed, boolean repairing) {
    boolean hasWord = EncodedWord.next(part.value(), 0) != null;
    if (rewriter.hasReadEncoded() && !wordsAllowed && (hasWord || isSectionOfWords(part))) {
      rewriter.report(Code.WORD_IN_PARAMETER, part.baseName());
    } else if (repairing && part.conformance() == Conformance.LOOSE) {
      rewriter.report(Code.PARAMETER_SYNTAX, part.baseName());
    }
    if (rewriter.isLineTooLong() && part.value().length() > FieldTextWriter.MAX_UNBROKEN / 3) {
      rewriter.report(Code.LINE_TOO_LONG, "");
    }
  }

  private static boolean isSectionOfWords(Parameter part) {
    return !part.name().equals(part.baseName()) && part.value().contains("?");
  }

  private boolean isLegacyName(String name) {
    return rewriter.reader.settings().has(DecodeOption.LEGACY_FILENAMES)
        && rewriter.writer.form() == OutputForm.SEVEN_BIT
        && name.equalsIgnoreCase("name")
        && mediaType;
  }

  /** Such text cannot be written, since an RFC 2231 value has only one charset label. */
  private boolean mixesKnownAndUnknown(String text) {
    if (rewriter.writer.form() == OutputForm.DISPLAY || !UnknownBytes.occurIn(text)) {
      return false;
    }
    return DamagedText.inUtf8(UnknownBytes.toBytes(text)) == null
        && text.codePoints().anyMatch(c -> c > 0x7F && !UnknownBytes.is(c));
  }

  /** Writes a parameter's new form and the separator before it. */
  private void writeParameter(Parameter parameter, boolean repairing) {
    int gap = tokens.offset(parameter.gap());
    int start = tokens.offset(parameter.from());
    int end = tokens.offset(parameter.to());
    String separator = tokens.withoutCfws(parameter.gap(), parameter.from());
    Supplier<CharSequence> form = replacements.remove(parameter.from());
    CharSequence replacement = form == null ? null : form.get();
    boolean faulty = repairing && !separator.equals(";");
    if (faulty) {
      rewriter.report(Code.PARAMETER_SYNTAX, parameter.baseName());
    }
    if (replacement != null && replacement.isEmpty()) {
      rewriter.replace(gap, end, "");
      return;
    }
    boolean folded = tokens.source(parameter.gap(), parameter.from()).contains("\n");
    boolean fold = folded || (replacement != null && needsOwnLine(start, replacement));
    if (faulty || fold != folded || (replacement != null && !separator.equals(";"))) {
      rewriter.replace(gap, start, fold ? ";" + rewriter.lineEnd + " " : "; ");
    } else {
      rewriter.comments(tokens, parameter.gap(), parameter.from());
      rewriter.spaceIfLineTooLong(tokens, parameter.from() - 1);
    }
    if (replacement != null) {
      rewriter.replace(start, end, replacement);
    }
  }

  private boolean needsOwnLine(int start, CharSequence replacement) {
    return rewriter.writer.form() == OutputForm.SEVEN_BIT
        && (rewriter.columnOf(start) + replacement.length() >= FieldLines.RECOMMENDED
            || replacement.toString().contains("?="));
  }

  private void leave(int from, int to) {
    rewriter.leave(Code.MALFORMED_PARAMETER, tokens, from, to);
  }
}
