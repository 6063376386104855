package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.net.Link;
import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/**
 * Cuts what a server sends into responses, whose text has one character for each byte. A message's
 * literal is lifted out of the text, so that its size does not matter.
 */
public final class ResponseReader {
  private static final int MAX_TEXT = 1 << 20;
  private static final int LONGEST_BODY_NAME = 32;
  private static final String WRONG_SIZE = "a message of another size than it announced";
  private static final Pattern BODY =
      Pattern.compile("(BODY|BINARY)\\[](<\\d+>)? $", Pattern.CASE_INSENSITIVE);

  private static final Pattern UID_FETCH =
      Pattern.compile("\\* (\\d+) UIDFETCH \\(", Pattern.CASE_INSENSITIVE);
  private static final Pattern BODY_END = Pattern.compile("( UID \\d+)?\\)\r\n\\z");

  private final Link link;
  private final @Nullable ImapTrace trace;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;
  private @Nullable Content body;
  private @Nullable String endTag;

  /** Lines that were read to find the end of a body, and do not belong to it. */
  private final Deque<String> unread = new ArrayDeque<>();

  ResponseReader(Link link, @Nullable ImapTrace trace) {
    this.trace = trace;
    this.link = link;
  }

  /**
   * Reads the next response.
   *
   * @throws ProtocolException if it is not IMAP
   */
  IMAPResponse next() throws IOException {
    dropBody();
    StringBuilder text = new StringBuilder();
    readLine(text);
    // The free text of a status may end as if a literal followed.
    if (literalAt(text) >= 0 && hasData(text)) {
      for (int at = literalAt(text); at >= 0; at = literalAt(text)) {
        readLiteral(text, at);
        int end = text.length();
        readLine(text);
        if (body != null && (end == text.length() || " )".indexOf(text.charAt(end)) < 0)) {
          throw new ProtocolException(WRONG_SIZE);
        }
      }
    }
    // A UIDFETCH (RFC 9586) is read as a FETCH that has a UID and no sequence number.
    Matcher byUid = UID_FETCH.matcher(text);
    if (byUid.lookingAt()) {
      text.replace(0, byUid.end(), "* 0 FETCH (UID " + byUid.group(1) + " ");
    }
    try {
      return new IMAPResponse(text.toString());
    } catch (org.eclipse.angus.mail.iap.ProtocolException | RuntimeException e) {
      throw new ProtocolException(text.toString());
    }
  }

  /** With a tag, a body ends where the command with that tag does, whatever size is announced. */
  void endBodyAt(@Nullable String tag) {
    endTag = tag;
  }

  /** The message that the last response carried, where NIL now stands; valid until the next. */
  @Nullable Content body() {
    return body;
  }

  /** Leaves that message valid until the caller gives it to {@link LiteralSpool#release}. */
  void keepBody() {
    body = null;
  }

  void dropBody() throws IOException {
    Content dropped = body;
    body = null;
    LiteralSpool.release(dropped);
  }

  /** Whether a response has begun to arrive within the time. */
  boolean await(int millis) throws IOException {
    if (position == limit) {
      position = 0;
      limit = 0;
      limit = link.poll(buffer, 0, buffer.length, millis);
    }
    return position < limit;
  }

  /** Gives up the bytes that have come after the last response. */
  byte[] takeReadAhead() {
    byte[] bytes = Arrays.copyOfRange(buffer, position, limit);
    position = limit;
    return bytes;
  }

  private static boolean hasData(StringBuilder text) {
    String start = text.substring(0, Math.min(text.length(), 6));
    return start.startsWith("* ")
        && !start.regionMatches(true, 2, "OK ", 0, 3)
        && !start.regionMatches(true, 2, "NO ", 0, 3)
        && !start.regionMatches(true, 2, "B", 0, 1);
  }

  /** Where the {@code {size}} starts that ends the text, or -1. */
  private static int literalAt(StringBuilder text) {
    int close = text.length() - 1;
    if (close < 0 || text.charAt(close) != '}') {
      return -1;
    }
    int open = close - 1;
    while (open >= 0 && close - open < 18 && Character.isDigit(text.charAt(open))) {
      open--;
    }
    return open >= 0 && open < close - 1 && text.charAt(open) == '{' ? open : -1;
  }

  private void readLiteral(StringBuilder text, int at) throws IOException {
    long size = Long.parseLong(text, at + 1, text.length() - 1, 10);
    text.setLength(at > 0 && text.charAt(at - 1) == '~' ? at - 1 : at);
    if (BODY.matcher(text.substring(Math.max(0, text.length() - LONGEST_BODY_NAME))).find()) {
      if (body != null) {
        throw new ProtocolException(WRONG_SIZE);
      } else if (endTag != null) {
        readBodyUpTo(endTag + " ");
      } else if (size <= Content.MEMORY_LIMIT) {
        body = Content.of(readBytes((int) size));
      } else {
        var spool = new TemporaryFile();
        body = spool;
        copy(size, spool);
      }
      text.append("NIL");
    } else if (text.length() + size <= MAX_TEXT) {
      text.append(ImapCommand.quote(new String(readBytes((int) size), ISO_8859_1)));
    } else {
      throw new ProtocolException("a string of " + size + " bytes");
    }
  }

  /** The line before the tagged one must end the FETCH, or else nothing is known to be whole. */
  private void readBodyUpTo(String tagged) throws IOException {
    var spool = new TemporaryFile();
    body = spool;
    String last = rawLine();
    String line = rawLine();
    for (; !line.startsWith(tagged); line = rawLine()) {
      spool.append(ISO_8859_1.encode(last));
      last = line;
    }
    Matcher end = BODY_END.matcher(last);
    if (last.startsWith("* ") || !end.find()) {
      throw new ProtocolException(WRONG_SIZE);
    }
    spool.append(ISO_8859_1.encode(last.substring(0, end.start())));
    unread.addAll(List.of(end.group(), line));
  }

  private void readLine(StringBuilder text) throws IOException {
    String line = unread.isEmpty() ? rawLine() : unread.remove();
    int start = text.length();
    text.append(line, 0, line.length() - (line.endsWith("\r\n") ? 2 : 1));
    if (text.length() > MAX_TEXT) {
      throw new ProtocolException("a response without an end");
    }
    if (trace != null) {
      trace.received(text.substring(start), start > 0);
    }
  }

  /** Returns a line with its end. */
  private String rawLine() throws IOException {
    StringBuilder line = new StringBuilder();
    boolean ended = false;
    while (!ended) {
      fill();
      int start = position;
      while (position < limit && !ended) {
        ended = buffer[position++] == '\n';
      }
      line.append(new String(buffer, start, position - start, ISO_8859_1));
      if (line.length() > MAX_TEXT) {
        throw new ProtocolException("a line without an end");
      }
    }
    return line.toString();
  }

  private byte[] readBytes(int size) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(size);
    while (bytes.hasRemaining()) {
      bytes.put(take(bytes.remaining()));
    }
    return bytes.array();
  }

  private void copy(long size, TemporaryFile spool) throws IOException {
    for (long left = size; left > 0; ) {
      ByteBuffer piece = take(left);
      left -= piece.remaining();
      spool.append(piece);
    }
  }

  private ByteBuffer take(long atMost) throws IOException {
    fill();
    var piece = ByteBuffer.wrap(buffer, position, (int) Math.min(atMost, limit - position));
    position += piece.remaining();
    return piece;
  }

  private void fill() throws IOException {
    if (position == limit) {
      limit = link.read(buffer, 0, buffer.length);
      position = 0;
    }
  }
}
