package dev.mailmend.store.mbox.format;

import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.status.StoreFields;
import dev.mailmend.store.status.StoreFields.Name;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Decides which "From " in an mbox begins an entry. An ordinary separator has a blank line before
 * it, ctime's date in it and a field after it; only for others is the evidence weighed.
 */
final class SeparatorEvidence extends Separators {

  private static final int DOUBTS_NAMED = 3;

  /** A separator within a line is no longer than this. */
  private static final int SHORT_LINE = 200;

  /** What stands before a From line that is a field's value, or indented. */
  private static final Pattern FIELD_OR_INDENT =
      Pattern.compile("(X-[\\w-]++:|[\\w-]*From:)?[\\s>|]*+");

  private static final Pattern INTRODUCTION = Pattern.compile("[>\"'`:=(\\[] ?$");

  private final UnclosedMultipart multipart;
  private final TreeMap<Long, String> doubts = new TreeMap<>();
  private byte[] separator = {};
  private long start;
  private boolean inPatchSeries;

  SeparatorEvidence(SlidingBuffer window) {
    super(window);
    this.multipart = new UnclosedMultipart(window);
  }

  /** Further From lines on top belong to the separator. */
  @Override
  long begin(byte[] line, long lineEnd) throws IOException {
    doubts.clear();
    separator = line;
    inPatchSeries = FromLine.GIT_DATE.equals(date(line));
    start = lineEnd;
    while (start - lineEnd < FieldBlock.LIMIT && !startsField(start)) {
      int gap = window.at(start) == '>' ? 1 : blankLineAt(start);
      byte[] next = window.line(start + gap, FromLine.MAX_LENGTH);
      if (!looksLikeOne(next)) {
        break;
      } else if (gap > 0 && isOurs(line)) {
        if (window.at(start) == '>') {
          doubt(start, "the From line at byte %d is kept on top of its header");
        }
        break;
      }
      start += gap + next.length;
    }
    multipart.begin(start);
    return start;
  }

  @Override
  boolean separates(long offset, boolean blankBefore) throws IOException {
    byte[] line = window.line(offset, FromLine.MAX_LENGTH);
    if (line.length == FromLine.MAX_LENGTH || !FromLine.startsAt(line, 0)) {
      return false;
    }
    long after = offset + line.length;
    if (date(line) != null && blankBefore) {
      return startsField(after) || separatesWithoutField(offset, line);
    }
    FieldBlock next = fieldsAfter(after);
    if (!isVouchedFor(line, blankBefore, next)) {
      return blankBefore && next.isWholeHeader() && keep(offset);
    }
    if (blankBefore || offset - start > FieldBlock.LIMIT) {
      return true;
    }
    // Within a header it is a stray line, unless what follows is another message's header.
    FieldBlock before = FieldBlock.at(window.copy(start, offset), 0);
    return start + before.end() < offset || offset == start || before.repeats(next) || keep(offset);
  }

  /** A delivery that broke off leaves the next separator right behind its last byte. */
  @Override
  boolean separatesWithinLine(long offset) throws IOException {
    byte[] line = window.line(offset, SHORT_LINE);
    if (offset == start || line[line.length - 1] != '\n' || !startsField(offset + line.length)) {
      return false;
    }
    Instant time = FromLine.anyTime(text(line));
    Instant own = FromLine.anyTime(text(separator));
    if ((time == null && !(own == null && looksLikeOne(line)))
        || !fieldsAfter(offset + line.length).hasMailFields(2)) {
      return false;
    }
    String before = text(window.copy(Math.max(start, offset - SHORT_LINE), offset));
    String cut = before.substring(before.lastIndexOf('\n') + 1);
    if (FIELD_OR_INDENT.matcher(cut).matches()) {
      return false;
    }
    // Mail that a message quotes is older than it, or follows something that introduces it.
    boolean inWord = Character.isLetterOrDigit(cut.charAt(cut.length() - 1));
    boolean older = time != null && own != null && time.isBefore(own) && !cut.endsWith("\0");
    boolean introduced = INTRODUCTION.matcher(cut).find() && !isInHeader(offset);
    return (!isOurs(separator) && (inWord || !(older || introduced))) || keep(offset);
  }

  @Override
  long confirm(long offset, StoreFields header) throws IOException {
    boolean patch =
        !inPatchSeries
            && window.at(offset + FromLine.START.length() + FromLine.COMMIT_LENGTH) == ' '
            && FromLine.startsPatch(window.line(offset, SHORT_LINE));
    boolean enclosed =
        header.bodyStart() < 0 && header.startsWith(Name.CONTENT_TYPE, "message/rfc822");
    boolean open = multipart.isOpenAt(offset, header);
    if ((enclosed || open) && isOurs(separator) && isOurs(window.line(offset, SHORT_LINE))) {
      return offset;
    } else if (open) {
      boolean startsPart = patch || multipart.partStartsAt(offset);
      long delimiter = multipart.nextDelimiter(offset, startsPart);
      if (delimiter > offset) {
        doubts.remove(offset);
        if (!startsPart) {
          keep(offset);
        }
        return delimiter;
      } else if (startsPart && !patch) {
        doubt(offset, "it ends within a MIME part at byte %d; what follows may be attached to it");
      }
    }
    if (patch || enclosed) {
      keep(offset);
      return offset + 1;
    }
    return offset;
  }

  /** The field alone may have travelled inside a real message. */
  @Override
  boolean isPseudoMessage(StoreFields header) {
    return header.first(Name.X_IMAP) != null
        && text(header.head()).contains("FOLDER INTERNAL DATA");
  }

  @Override
  List<String> doubts() {
    return doubts.isEmpty()
        ? List.of()
        : doubts.entrySet().stream().map(SeparatorEvidence::describe).toList();
  }

  /** Whether an entry surely begins there, whatever stands before it. */
  boolean isSure(long offset) throws IOException {
    byte[] line = window.line(offset, FromLine.MAX_LENGTH);
    return looksLikeOne(line)
        && fieldsAfter(offset + line.length).hasMailFields(date(line) == null ? 2 : 1);
  }

  /** The less a line looks like a separator, or like this entry's, the more must follow it. */
  private boolean isVouchedFor(byte[] line, boolean blankBefore, FieldBlock next) {
    String own = text(separator);
    if (date(line) != null) {
      return next.startsWithField();
    } else if (!looksLikeOne(line)) {
      boolean oneWord = text(line).strip().matches("From +[\\w-]+");
      return (!looksLikeOne(separator) && next.hasMailFields(2))
          || (oneWord && blankBefore && next.isWholeHeader());
    }
    boolean likeOwn = FromLine.time(own) == null;
    return blankBefore
        ? next.hasMailFields(likeOwn ? 0 : 1)
        : next.isWholeHeader() || (likeOwn && next.hasMailFields(2));
  }

  /** A line that only prose follows is the author's, unless a program put its own mark on it. */
  private boolean separatesWithoutField(long offset, byte[] line) throws IOException {
    long after = offset + line.length;
    byte[] next = window.line(after + blankLineAt(after), FromLine.MAX_LENGTH);
    return next.length == 0
        || (next[next.length - 1] != '\n' && window.at(after + next.length) < 0)
        || isOurs(line)
        || text(line).startsWith(FromLine.START + "- ")
        || FromLine.startsAt(next, next[0] == '>' ? 1 : 0)
        || !FieldBlock.at(window.peek(after + blankLineAt(after), FieldBlock.LIMIT), 0)
            .names()
            .isEmpty()
        || super.separates(offset, false)
        || keep(offset);
  }

  /** The fields after a separator, and after a second one that may follow it. */
  private FieldBlock fieldsAfter(long lineEnd) throws IOException {
    long at = lineEnd;
    if (!startsField(at)) {
      int quote = window.at(at) == '>' ? 1 : 0;
      byte[] second = window.line(at + quote, FromLine.MAX_LENGTH);
      at += looksLikeOne(second) ? quote + second.length : 0;
    }
    return FieldBlock.at(window.peek(at, startsField(at) ? FieldBlock.LIMIT : 0), 0);
  }

  private boolean isInHeader(long offset) throws IOException {
    return offset - start < FieldBlock.LIMIT
        && start + FieldBlock.at(window.copy(start, offset), 0).end() == offset;
  }

  private boolean startsField(long offset) throws IOException {
    int length = 0;
    while (length < FIELD_NAME_LIMIT
        && FieldBlock.isNamePart(window.at(offset + length), length == 0)) {
      length++;
    }
    return length > 0 && window.at(offset + length) == ':';
  }

  /** mailmend quotes and ends each entry, so whatever it was given must read back as it was. */
  private static boolean isOurs(byte[] line) {
    return text(line).startsWith(FromLine.OWN_START);
  }

  private static boolean looksLikeOne(byte[] line) {
    return line.length < FromLine.MAX_LENGTH
        && FromLine.startsAt(line, 0)
        && (FromLine.isPlausible(text(line)) || FromLine.anyTime(text(line)) != null);
  }

  /** Notes that a line stays in its message though it might begin one, and answers false. */
  private boolean keep(long offset) {
    doubt(offset, "the From line at byte %d is read as part of it, but may begin another message");
    return false;
  }

  private void doubt(long offset, String text) {
    if (doubts.size() < DOUBTS_NAMED) {
      doubts.put(offset, text);
    }
  }

  private static String describe(Map.Entry<Long, String> doubt) {
    return doubt.getValue().replace("%d", doubt.getKey().toString());
  }
}
