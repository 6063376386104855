package dev.mailmend.mend.internal.mime;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.mend.internal.mime.MimeEntity.Role;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a message into consecutive spans, each either one whole header or a stretch of other bytes.
 * Which headers it finds does not depend on how a stream is cut into reads.
 */
public final class MimeScanner {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_DELIMITER_LINE = 2 * BodyType.MAX_BOUNDARY;
  private static final int LINE_END_SAMPLE = 16 << 10;

  /** Describes the header that comes next, with the body type that applies if it names none. */
  private record ExpectedHeader(Role role, String part, int depth, BodyType implied) {}

  private final MessageBuffer buffer;
  private final List<OpenMultipart> open = new ArrayList<>();
  private @Nullable ExpectedHeader expected =
      new ExpectedHeader(Role.MESSAGE, "", 0, BodyType.OPAQUE);
  private @Nullable MimeEntity entity;
  private byte newline = '\n';
  private boolean repairing;
  private boolean atLineStart;
  private int delimiter = -1;
  private int from;
  private int to;

  /** Scans the message in a range of an array, which is neither copied nor written to. */
  public MimeScanner(byte[] bytes, int start, int end) {
    buffer = new MessageBuffer(bytes, end);
    to = start;
  }

  public MimeScanner(InputStream message) {
    buffer = new MessageBuffer(message);
  }

  /** Scans on from where another scanner is, without moving that. */
  private MimeScanner(MimeScanner behind) throws IOException {
    buffer = behind.buffer.fork(behind.to);
    to = buffer == behind.buffer ? behind.to : 0;
    open.addAll(behind.open.stream().map(OpenMultipart::copy).toList());
    expected = null;
    newline = behind.newline;
    atLineStart = true;
  }

  /** Shows a sample the body of the present entity, which must hold no others. */
  public void sampleBody(BodySample sample) throws IOException {
    MimeScanner ahead = new MimeScanner(this);
    while (ahead.delimiter < 0 && sample.wantsMore() && ahead.advance()) {
      sample.add(ahead.bytes(), ahead.from, ahead.delimiter < 0 ? ahead.to : ahead.delimiter);
    }
  }

  /** From now on, finds the headers that the message will have once its structure is repaired. */
  public void expectRepairs() {
    repairing = true;
  }

  /** Moves on to the next span, and tells whether there is one. */
  public boolean advance() throws IOException {
    to = buffer.release(to);
    from = to;
    entity = null;
    if (expected != null) {
      readHeader(expected);
      return true;
    }
    buffer.skim(from);
    if (!buffer.has(from)) {
      return false;
    } else if (open.isEmpty()) {
      to = buffer.limit();
    } else {
      scanBody();
    }
    return true;
  }

  /** The array that holds the span. */
  public byte[] bytes() {
    return buffer.bytes();
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  /** The entity whose header the span is, or null for other bytes. */
  public @Nullable MimeEntity entity() {
    return entity;
  }

  private void readHeader(ExpectedHeader next) throws IOException {
    expected = null;
    if (next.role == Role.MESSAGE) {
      newline = detectNewline();
    }
    HeaderReader reader = new HeaderReader(buffer, newline, repairing);
    List<StructureFinding> findings = new ArrayList<>();
    ScannedHeader header = reader.read(from, next.role, findings);
    to = reader.skipBlankLine(header.end());
    atLineStart = true;
    BodyType body = BodyType.of(header, next.implied, repairing);
    entity = new MimeEntity(header, next.role, body, next.part, next.depth, findings);
    if (!findings.isEmpty() && findings.get(0).code() == Code.HEADER_TOO_LARGE) {
      open.clear();
    } else if (body.holdsEntities()) {
      enter(entity);
    }
  }

  private void enter(MimeEntity parent) {
    if (parent.depth() == MAX_DEPTH) {
      parent.findings().add(new StructureFinding(Code.NESTING_TOO_DEEP, "the limit is 100 levels"));
      open.clear();
    } else if (parent.body().kind() != BodyType.Kind.MESSAGE) {
      if (outermostWith(parent.body().boundary()) >= 0) {
        parent.findings().add(new StructureFinding(Code.REUSED_BOUNDARY, parent.body().boundary()));
      }
      open.add(new OpenMultipart(parent));
    } else if (to > parent.header().end() || (repairing && !parent.findings().isEmpty())) {
      String part =
          parent.role() == Role.PART ? parent.part() : OpenMultipart.childOf(parent.part(), 1);
      expected =
          new ExpectedHeader(Role.ATTACHED_MESSAGE, part, parent.depth() + 1, BodyType.OPAQUE);
    }
  }

  /** Returns CR for files of classic Mac OS, whose header ends before any LF comes; else LF. */
  private byte detectNewline() throws IOException {
    int end = buffer.endOfLine((byte) '\n', from, from + LINE_END_SAMPLE);
    byte[] bytes = buffer.bytes();
    boolean hasLf = end > from && bytes[end - 1] == '\n';
    for (int at = from; at < end; at++) {
      if (bytes[at] == '\r' && (!hasLf || ScannedHeader.isBlankCrLine(bytes, at, end))) {
        return '\r';
      }
    }
    return '\n';
  }

  /** Makes a span of the buffered bytes, or of those up to the end of the next delimiter line. */
  private void scanBody() throws IOException {
    int end = buffer.limit();
    int line = atLineStart ? from : buffer.findHyphenLine(newline, from, end);
    for (; line >= 0; line = buffer.findHyphenLine(newline, line, end)) {
      if (buffer.hasHyphens(line) && takeDelimiter(line)) {
        atLineStart = true;
        return;
      }
    }
    to = end;
    atLineStart = buffer.bytes()[end - 1] == newline;
  }

  /**
   * Ends the span at this line if it is a delimiter (RFC 2046 §5.1.1). That of an outer multipart
   * also ends the unclosed ones in it.
   */
  private boolean takeDelimiter(int line) throws IOException {
    int end = buffer.endOfLine(newline, line, line + MAX_DELIMITER_LINE);
    if (end == line + MAX_DELIMITER_LINE) {
      return false;
    }
    int textEnd = end;
    while (CharClasses.isSpace(buffer.bytes()[textEnd - 1])) {
      textEnd--;
    }
    for (int level = open.size() - 1; level >= 0; level--) {
      OpenMultipart multipart = open.get(level);
      String boundary = multipart.body.boundary();
      int rest = textEnd - (line + 2) - boundary.length();
      boolean closes = rest == 2 && buffer.hasHyphens(textEnd - 2);
      if ((rest == 0 || closes) && buffer.startsWith(line + 2, boundary)) {
        // Readers disagree on what follows the first close of a reused boundary, so it is only
        // copied.
        open.subList(closes ? outermostWith(boundary) : level + 1, open.size()).clear();
        delimiter = line;
        expected = closes ? null : nextPartOf(multipart);
        to = end;
        return true;
      }
    }
    return false;
  }

  private static ExpectedHeader nextPartOf(OpenMultipart multipart) {
    BodyType implied =
        multipart.body.kind() == BodyType.Kind.DIGEST ? BodyType.MESSAGE : BodyType.OPAQUE;
    return new ExpectedHeader(Role.PART, multipart.nextPart(), multipart.depth + 1, implied);
  }

  private int outermostWith(String boundary) {
    for (int level = 0; level < open.size(); level++) {
      if (open.get(level).body.boundary().equals(boundary)) {
        return level;
      }
    }
    return -1;
  }
}
