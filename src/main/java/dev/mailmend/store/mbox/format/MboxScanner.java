package dev.mailmend.store.mbox.format;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.Bytes;
import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.io.StreamOpener;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.StreamSpool;
import dev.mailmend.store.Content;
import dev.mailmend.store.disk.Arrival;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.disk.TextForm;
import dev.mailmend.store.mbox.format.MboxOrigin.Gap;
import dev.mailmend.store.status.StoreFields;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entries of an mbox. No file says which dialect it is in, and one file may mix several,
 * so each entry is judged by itself.
 */
public final class MboxScanner implements Closeable {
  private static final int MARK_LENGTH = 3;

  /** A message may end so many bytes before a "From ": a byte-order mark and a blank line. */
  private static final int BEFORE_FROM = MARK_LENGTH + 2;

  /** So much is searched at a time, and then summed up while the processor has it at hand. */
  private static final int STEP = 1 << 17;

  private final Path path;
  private final StreamOpener stream;
  private final @Nullable Bytes file;
  private final @Nullable Path realPath;
  private final MboxText text;
  private final @Nullable StreamSpool spool;
  private final SlidingBuffer window;
  private final Separators separators;
  private long position;
  private long damagedStart;

  /** The end of the last entry that held mail, or 0 before the first. */
  private long lastEnd;

  private Gap gap = Gap.BLANK_LINE;
  private long quotedLines;
  private boolean unquotedLines;

  /** Whether a {@code >} may stand before a "From " anywhere in the entry, also within a line. */
  private boolean anyQuotes;

  /**
   * One entry.
   *
   * @param message without the mbox's quoting; unless it lasts, valid until the next is asked for
   * @param doubts what the user should know of where it begins and ends
   */
  public record Found(
      MboxOrigin origin,
      Content message,
      String key,
      StoreFields fields,
      @Nullable Instant arrival,
      List<String> doubts) {}

  /** Reads the channel as far as it reaches now, and leaves it open. */
  public MboxScanner(Path path, FileChannel channel) throws IOException {
    this(path, Bytes.of(channel, channel.size()), channel.size(), null);
  }

  /**
   * @param realPath where the entries can be read again at any time, or null if nowhere
   */
  public MboxScanner(Path path, Bytes file, long size, @Nullable Path realPath) throws IOException {
    this(path, () -> file.stream(0, size), file, realPath, true);
  }

  /** Reads a file that can only be read from its start, as one in a container. */
  public MboxScanner(Path path, StreamOpener stream) throws IOException {
    this(path, stream, null, null, true);
  }

  private MboxScanner(
      Path path, StreamOpener stream, @Nullable Bytes file, @Nullable Path realPath, boolean weighs)
      throws IOException {
    this.path = path;
    this.stream = stream;
    this.file = file;
    StreamSpool raw = file == null ? new StreamSpool(stream) : null;
    Bytes stored = Objects.requireNonNull(raw == null ? file : raw);
    boolean plain = false;
    try {
      this.text = textOf(stored);
      plain = !text.gzip() && text.form() == TextForm.PLAIN;
    } finally {
      if (raw != null && !plain) {
        raw.close();
      }
    }
    this.realPath = plain ? realPath : null;
    this.spool = plain ? raw : new StreamSpool(() -> text.load(stream.open()));
    this.window = new SlidingBuffer(spool == null ? stored : spool);
    this.separators = weighs ? new SeparatorEvidence(window) : new Separators(window);
    try {
      findFirst();
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** A second scanner of the same file, which splits it as mailmend 0.1.0 did. */
  public MboxScanner asFirstRelease() throws IOException {
    return new MboxScanner(path, stream, file, null, false);
  }

  /** A second scanner of the same file. */
  public MboxScanner again() throws IOException {
    return new MboxScanner(path, stream, file, null, true);
  }

  public String name() {
    return FileNames.name(path);
  }

  public MboxText text() {
    return text;
  }

  /** How many bytes at the file's start belong to no message. */
  public long damagedStart() {
    return damagedStart;
  }

  /** Why the file could not be read to its end, if it could not. */
  public @Nullable String damage() {
    return spool == null ? null : spool.damage();
  }

  /** The file's plain text, from a little before the current entry on. */
  public Bytes bytes() {
    return window;
  }

  /** The offset after the last entry found. */
  public long position() {
    return position;
  }

  /** The next entry that holds mail. A pseudo-message counts as framing of the entry after it. */
  public @Nullable Found next() throws IOException {
    while (window.at(position) >= 0) {
      Found found = entry();
      position = found.origin().end();
      boolean small = position - Math.max(lastEnd, damagedStart) < FileSignatures.HEAD;
      if (!small || !separators.isPseudoMessage(found.fields())) {
        lastEnd = position;
        gap = gapBefore(position, found.origin().messageStart());
        return found;
      }
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    if (spool != null) {
      spool.close();
    }
  }

  private MboxText textOf(Bytes stored) throws IOException {
    byte[] head = new byte[FileSignatures.HEAD];
    head = Arrays.copyOf(head, stored.readFully(0, head, 0, head.length));
    boolean gzip = FileSignatures.isGzip(head);
    if (gzip) {
      try (InputStream packed = stream.open()) {
        head = FileSignatures.unpackedHead(packed);
      }
    }
    Optional<String> fault = MboxFiles.whyNoMbox(path, head);
    if (fault.isPresent()) {
      throw DiskErrors.unsuitable(path, fault.get());
    }
    return new MboxText(gzip, MboxText.formOf(head));
  }

  /** Passes a byte-order mark, blank lines, and what damage has left before the first message. */
  private void findFirst() throws IOException {
    byte[] head = window.peek(0, FileSignatures.HEAD);
    position = FileSignatures.textStart(head);
    if (window.at(position) < 0
        || FromLine.startsText(head)
        || HeaderShape.isMessage(head, (int) position, false)) {
      return;
    }
    int secondLine = ByteSearch.nextLine(head, (int) position);
    SeparatorEvidence evidence = new SeparatorEvidence(window);
    position = window.find(Quoting.FROM, position);
    if (position >= secondLine
        && HeaderShape.isMessage(head, secondLine, false)
        && FieldBlock.at(head, secondLine).hasMailFields(2)) {
      // Only the first separator is damaged, and its message is whole.
      position = secondLine;
      damagedStart = position;
      return;
    }
    while (window.at(position) >= 0 && !evidence.isSure(position)) {
      release();
      position = window.find(Quoting.FROM, position + 1);
    }
    damagedStart = position;
  }

  private Found entry() throws IOException {
    release();
    long line = position + (window.at(position) == 0xEF ? MARK_LENGTH : 0);
    byte[] separator = window.line(line, FromLine.MAX_LENGTH);
    if (lastEnd == 0 && !FromLine.startsAt(separator, 0)) {
      separator = new byte[0];
    }
    Instant dated = separators.date(separator);
    long start = separators.begin(separator, line + separator.length);
    long framed = lastEnd == 0 ? position : lastEnd;
    byte[] framing = window.copy(framed, start);
    String preamble = lastEnd > 0 ? "" : Separators.text(window.copy(damagedStart, position));
    quotedLines = 0;
    unquotedLines = false;
    anyQuotes = false;
    EntryPass pass = new EntryPass(window, framing, start);
    long end = nextSeparator(pass, start, start);
    long messageEnd = end - blankLineBefore(end, start);
    StoreFields fields = pass.endAt(messageEnd);
    long length = fields.number(StoreFields.Name.CONTENT_LENGTH, 10);
    long countedEnd = start + fields.bodyStart() + length;
    boolean counted =
        length >= 0
            && fields.bodyStart() >= 0
            && countedEnd >= messageEnd
            && isBoundary(countedEnd + separators.blankLineAt(countedEnd));
    // The rest of a counted entry is not searched.
    anyQuotes |= counted && countedEnd > end;
    end = counted ? countedEnd + separators.blankLineAt(countedEnd) : confirmed(pass, end, fields);
    messageEnd = counted ? countedEnd : end - blankLineBefore(end, start);
    fields = pass.endAt(messageEnd);
    // Where one line went unquoted, the writer did not quote, and a > is the author's.
    boolean quoted = !counted && !unquotedLines;
    Content message = pass.finish(realPath, end, quoted ? quotedLines : 0, !anyQuotes);
    Long lengthError = length < 0 ? null : lengthError(length, message, fields);
    int trailer = (int) (end - messageEnd);
    MboxOrigin origin =
        new MboxOrigin(
            text.form(),
            preamble,
            Separators.text(framing),
            gap,
            quoted,
            lengthError,
            trailer,
            framed,
            end);
    Instant arrival =
        Arrival.of(
            dated != null ? dated : FromLine.anyTime(Separators.text(separator)), fields.head());
    return new Found(
        origin, message, pass.key(), fields, arrival, counted ? List.of() : separators.doubts());
  }

  /** See {@link MboxOrigin#lengthError}. A quoted line may stand in the header too. */
  private static @Nullable Long lengthError(long length, Content message, StoreFields stored)
      throws IOException {
    byte[] head = StreamedContent.head(message);
    int bodyStart = (head == stored.head() ? stored : new StoreFields(head)).bodyStart();
    long body = message.size() - bodyStart;
    return bodyStart >= 0 && 2 * length >= body ? length - body : null;
  }

  /** The first separator from that one on which does not turn out to be part of the message. */
  private long confirmed(EntryPass pass, long separator, StoreFields header) throws IOException {
    long end = separator;
    while (window.at(end) >= 0) {
      long goesOn = separators.confirm(end, header);
      if (goesOn == end) {
        break;
      }
      end = nextSeparator(pass, end, goesOn);
    }
    return end;
  }

  /**
   * The offset of the next separator or the file's end. Counts the From lines on the way.
   *
   * @param earliest no separator stands before this offset
   */
  private long nextSeparator(EntryPass pass, long search, long earliest) throws IOException {
    long start = pass.start();
    long from = nextFrom(pass, search);
    for (; window.at(from) >= 0; from = nextFrom(pass, from + Quoting.FROM.length)) {
      long line = from;
      while (line > start && window.at(line - 1) == '>') {
        line--;
      }
      anyQuotes |= line < from;
      if (line > start && window.at(line - 1) != '\n') {
        // Files that were joined keep their byte-order marks.
        boolean marked = isMarkBefore(from, start);
        long offset = marked ? from - MARK_LENGTH : from;
        if (offset >= earliest && separators.separatesWithinLine(from)) {
          return offset;
        }
      } else if (line < from) {
        quotedLines++;
      } else if (from >= earliest && separators.separates(from, blankLineBefore(from, start) > 0)) {
        break;
      } else {
        unquotedLines = true;
      }
    }
    return from;
  }

  /** The offset of the next "From " or the file's end. The pass takes what lies before it. */
  private long nextFrom(EntryPass pass, long search) throws IOException {
    for (long limit = search + STEP; ; limit += STEP) {
      long found = window.find(Quoting.FROM, limit - STEP, limit);
      pass.reach(found - BEFORE_FROM);
      if (found < limit) {
        return found;
      }
    }
  }

  private boolean isMarkBefore(long offset, long start) throws IOException {
    return offset - MARK_LENGTH >= start
        && window.at(offset - 1) == 0xBF
        && window.at(offset - 2) == 0xBB
        && window.at(offset - 3) == 0xEF;
  }

  /** Whether the file ends exactly there, or an entry starts. */
  private boolean isBoundary(long offset) throws IOException {
    int before = window.at(offset - 1);
    return window.at(offset) < 0
        ? before >= 0
        : before == '\n' && separators.separates(offset, true);
  }

  private Gap gapBefore(long offset, long start) throws IOException {
    if (window.at(offset - 1) != '\n') {
      return Gap.NONE;
    }
    return blankLineBefore(offset, start) > 0 ? Gap.BLANK_LINE : Gap.LINE_END;
  }

  /** The length of the blank line that ends at the offset and starts no sooner than the start. */
  private int blankLineBefore(long offset, long start) throws IOException {
    if (offset <= start || window.at(offset - 1) != '\n') {
      return 0;
    } else if (window.at(offset - 2) == '\n') {
      return 1;
    }
    return offset - 2 >= start && window.at(offset - 2) == '\r' && window.at(offset - 3) == '\n'
        ? 2
        : 0;
  }

  private void release() throws IOException {
    if (spool != null) {
      spool.release(position);
    }
  }
}
