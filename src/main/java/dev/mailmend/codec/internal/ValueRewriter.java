package dev.mailmend.codec.internal;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.internal.DecodeSettings.DecodeOption;
import dev.mailmend.codec.internal.address.AddressRewriter;
import dev.mailmend.codec.internal.parameter.ParameterRewriter;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.syntax.FieldTokens;
import dev.mailmend.codec.internal.syntax.FieldTokens.Kind;
import dev.mailmend.codec.internal.syntax.LongText;
import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.FieldTextWriter;
import dev.mailmend.codec.internal.word.FieldTextWriter.OutputForm;
import dev.mailmend.codec.internal.word.WordContext;

/**
 * Rewrites one field value: it reads each text in it (a name, comment or parameter), replaces those
 * with a finding, and copies all between them. Decoding, encoding and mending differ only in the
 * reader and writer that they pass in.
 */
public final class ValueRewriter {
  public final FieldTextReader reader;
  public final FieldTextWriter writer;
  public final String source;
  public final String lineEnd;
  private final TextEdits edits;
  private final int column;
  private boolean wordLineTooLong;
  private boolean lineTooLong;
  private boolean frozen;
  private int reasonsBefore;
  private int piecesBefore;

  /** Takes the reader's value; {@code column} is the length of the field's name and colon. */
  public ValueRewriter(FieldTextReader reader, FieldTextWriter writer, int column, String lineEnd) {
    this.reader = reader;
    this.writer = writer;
    this.source = reader.source().text();
    this.edits = new TextEdits(source);
    this.column = column;
    this.lineEnd = lineEnd;
  }

  /** Says whether the field has a line that is too long for encoded words, or for any text. */
  public void setLongLines(boolean withWords, boolean any) {
    wordLineTooLong = withWords;
    lineTooLong = any;
  }

  /** Returns the new value; its long lines are not yet folded. */
  public CharSequence apply(FieldClass fieldClass) {
    switch (fieldClass) {
      case TEXT, UNKNOWN -> {
        return text();
      }
      case ADDRESSES -> new AddressRewriter(this).run();
      case PARAMETERS -> new ParameterRewriter(this).run();
      case PHRASE_LIST -> phraseList(new FieldTokens(source, CharClasses.DOT_ATEXT));
      case PHRASE_BEFORE_ID -> phraseBeforeId(new FieldTokens(source, CharClasses.DOT_ATEXT));
      case NEVER_CHANGED -> {}
    }
    if (frozen) {
      edits.clear();
    }
    return edits.apply();
  }

  /** Tells whether the result has characters outside ASCII that were copied, not written. */
  public boolean keptNonAscii() {
    return edits.keptNonAscii();
  }

  private CharSequence text() {
    begin(CharClasses.skipSpace(source, 0));
    String text = reader.read(CharClasses.trim(source), WordContext.TEXT);
    if (!isWanted(text)) {
      return edits.apply();
    }
    String wanted = writer.form() == OutputForm.UTF8 ? tidy(text) : text;
    return TextBuilder.enclose(" ", writer.longText(wanted, column + 1), "");
  }

  private void phraseList(FieldTokens tokens) {
    int from = 0;
    while (from < tokens.size()) {
      int comma = tokens.find(',', from, tokens.size());
      phrases(tokens, from, comma, false);
      spaceIfLineTooLong(tokens, comma);
      endItem();
      from = comma + 1;
    }
  }

  private void phraseBeforeId(FieldTokens tokens) {
    int open = tokens.findLast('<', 0, tokens.size());
    int idStart = open < 0 ? tokens.size() : open;
    phrases(tokens, 0, idStart, false);
    checkAddress(tokens, idStart, tokens.size());
    comments(tokens, idStart, tokens.size());
  }

  /**
   * Rewrites the comments in a range, and the phrases between them. With {@code quoting}, a phrase
   * with specials outside quotes is a fault.
   */
  public void phrases(FieldTokens tokens, int from, int to, boolean quoting) {
    int start = tokens.skipCfws(from, to);
    while (start < to) {
      int end = start;
      while (end < to && !tokens.is(end, Kind.COMMENT)) {
        end++;
      }
      phrase(tokens, start, tokens.trimCfws(start, end), quoting);
      start = tokens.skipCfws(end, to);
    }
    comments(tokens, from, to);
  }

  private void phrase(FieldTokens tokens, int from, int to, boolean quoting) {
    int start = tokens.offset(from);
    begin(start);
    int end = tokens.offset(to);
    if (quoting && tokens.has(Kind.SPECIAL, from, to)) {
      report(Code.UNQUOTED_NAME, tokens.source(from, to));
    }
    int textFrom = tokens.is(from, '"') ? from + 1 : from;
    int textTo = Math.max(textFrom, tokens.is(to - 1, '"') ? to - 1 : to);
    int adjacentWords = reader.adjacentWords();
    String text = tidy(reader.read(tokens.phrase(textFrom, textTo), WordContext.PHRASE));
    if (hasReadEncoded()) {
      checkWordsInPhrase(tokens, from, to);
      if (reader.adjacentWords() > adjacentWords
          && writer.form() == OutputForm.SEVEN_BIT
          && LongText.indexOf(writer.phrase(text), ' ', 0) < 0) {
        reader.findings().add(Code.SPLIT_NAME);
      }
    }
    if (isWanted(text)) {
      replaceSetOff(start, end, writer.phrase(text), false);
    }
  }

  private void checkWordsInPhrase(FieldTokens tokens, int from, int to) {
    for (int i = from; i < to; i++) {
      if (tokens.is(i, Kind.QUOTED) && EncodedWord.indexOfOpener(tokens.source(i, i + 1), 0) >= 0) {
        reader.findings().add(Code.QUOTED_WORD);
      } else if (tokens.is(i, Kind.WORD)
          && (!isSpaceAt(tokens.offset(i) - 1) || !isSpaceAt(tokens.offset(i + 1)))) {
        reader.findings().add(Code.GLUED_WORD);
      }
    }
  }

  public void comments(FieldTokens tokens, int from, int to) {
    for (int i = from; i < to; i++) {
      if (tokens.is(i, Kind.COMMENT)) {
        CharSequence comment = comment(tokens, i);
        if (hasFault() || !tokens.source(i, i + 1).contentEquals(comment)) {
          replaceSetOff(tokens.offset(i), tokens.offset(i + 1), comment, true);
        }
      }
    }
  }

  /** Returns a comment as it is to be written. */
  public CharSequence comment(FieldTokens tokens, int index) {
    begin(tokens.offset(index) + 1);
    String text = tidy(reader.read(tokens.content(index), WordContext.COMMENT));
    return isWanted(text) ? writer.comment(text) : tokens.source(index, index + 1);
  }

  /** Reports what cannot be mended in an address, and tells whether there was any such thing. */
  public boolean checkAddress(FieldTokens tokens, int from, int to) {
    if (CharClasses.skip(source, tokens.offset(from), tokens.offset(to), CharClasses.PROSE)
        == tokens.offset(to)) {
      return false;
    }
    String address = tokens.withoutCfws(from, to);
    boolean encoded = EncodedWord.next(address, 0) != null;
    if (encoded || !CharClasses.isAscii(address)) {
      leave(encoded ? Code.WORD_IN_ADDRESS : Code.NON_ASCII_ADDRESS, tokens, from, to);
      return true;
    }
    return false;
  }

  /** Reports a range that stays as it is. */
  public void leave(Code code, FieldTokens tokens, int from, int to) {
    // A quote or parenthesis written further on would close one that is left open here.
    frozen |= tokens.hasUnclosed() && writer.form() != OutputForm.DISPLAY;
    reader.findings().startAt(tokens.offset(tokens.skipCfws(from, to)));
    reader.leave(code, CharClasses.trim(FieldLines.unfold(tokens.source(from, to))));
  }

  /** Makes room for a fold after a separator. */
  public void spaceIfLineTooLong(FieldTokens tokens, int separator) {
    int end = tokens.offset(separator + 1);
    if (lineTooLong && !isSpaceAt(end)) {
      replace(end, end, " ");
    }
  }

  /** Says that all further replacements lie behind those so far, which keeps a long list cheap. */
  public void endItem() {
    edits.settle();
  }

  /** Returns the column of an index in its line, counting no further than a full line. */
  public int columnOf(int index) {
    int start = index;
    while (start > 0
        && index - start < FieldLines.RECOMMENDED
        && source.charAt(start - 1) != '\n') {
      start--;
    }
    return index - start + (start == 0 ? column : 0);
  }

  public boolean isLineTooLong() {
    return lineTooLong;
  }

  public boolean repairsSyntax() {
    return reader.settings().has(DecodeOption.REPAIR);
  }

  /** Marks the start of the next text, so that {@link #isWanted} looks only at its findings. */
  public void begin(int start) {
    reader.findings().startAt(start);
    reasonsBefore = reader.findings().reasonsToRewrite();
    piecesBefore = reader.encodedPieces();
  }

  /** Tells whether the text that was read since {@link #begin} is to be written anew. */
  public boolean isWanted(String text) {
    if (reader.settings().has(DecodeOption.LITERAL)) {
      return hasFault()
          || writer.needsWords(text)
          || text.length() != CharClasses.trim(text).length();
    }
    if (hasReadEncoded() && writer.form() != OutputForm.SEVEN_BIT && !writer.needsWords(text)) {
      reader.findings().add(Code.ENCODED_TEXT);
    } else if (hasReadEncoded() && wordLineTooLong) {
      reader.findings().add(Code.WORD_TOO_LONG);
    }
    return hasFault();
  }

  public boolean hasReadEncoded() {
    return reader.encodedPieces() > piecesBefore;
  }

  private boolean hasFault() {
    return reader.findings().reasonsToRewrite() > reasonsBefore;
  }

  public void report(Code code, String detail) {
    reader.findings().add(code, FieldLines.unfold(detail), null);
  }

  /** Replaces a range of the value; what an earlier or longer edit has replaced is not touched. */
  public void replace(int start, int end, CharSequence text) {
    edits.replace(start, end, text);
  }

  /**
   * Replaces a range, and puts whitespace around new encoded words (RFC 2047 §5). Whitespace that
   * is there shrinks to one space or fold, since a word of full length leaves its line no room for
   * more.
   */
  private void replaceSetOff(int start, int end, CharSequence text, boolean comment) {
    if (writer.form() == OutputForm.DISPLAY || EncodedWord.indexOfOpener(text, 0) < 0) {
      replace(start, end, text);
      return;
    }
    int from = start;
    while (from > 0 && isSpaceAt(from - 1)) {
      from--;
    }
    int to = end;
    while (source.startsWith(" ", to) || source.startsWith("\t", to)) {
      to++;
    }
    boolean endsItem = comment && source.startsWith(",", end) && isSpaceAt(end + 1);
    String before = source.substring(from, start).contains("\n") ? lineEnd + " " : " ";
    String after = isSpaceAt(end) || endsItem ? "" : " ";
    replace(from, isSpaceAt(to) ? to : end, TextBuilder.enclose(before, text, after));
  }

  private String tidy(String text) {
    return reader.settings().has(DecodeOption.LITERAL) ? text : CharClasses.trim(text);
  }

  private boolean isSpaceAt(int index) {
    return index < 0 || index >= source.length() || CharClasses.isSpace(source.charAt(index));
  }
}
