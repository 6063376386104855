package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.store.status.StoreFields;
import dev.mailmend.store.status.StoreFields.Name;
import java.io.IOException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells whether a separator lies inside a MIME part of the entry before it: that entry's multipart
 * has not been closed, and one of its delimiters is still to come (RFC 2046 §5.1.1).
 */
final class UnclosedMultipart {
  private static final Pattern BOUNDARY =
      Pattern.compile("(?i)boundary\\s*+=\\s*+(?:\"([^\"]{1,200}+)\"|([^\\s;\"]{1,200}+))");

  /** How far a delimiter is sought behind a line that starts a part's content. */
  private static final long FAR = 32 << 20;

  /** How far behind any other, since much mail simply lacks its last delimiter. */
  private static final long NEAR = 64 << 10;

  private static final int PART_HEADER = 2048;

  /**
   * The closing delimiter is first sought so near the end, which spares reading a large message
   * again.
   */
  private static final int FOOTER = 16 << 10;

  private final SlidingBuffer window;
  private String boundary = "";

  /** Up to here the entry is known to have no closing delimiter. */
  private long open;

  /** The bytes that far searches went through in vain, which must stay linear in the file. */
  private long wasted;

  UnclosedMultipart(SlidingBuffer window) {
    this.window = window;
  }

  void begin(long messageStart) {
    open = messageStart;
  }

  boolean isOpenAt(long offset, StoreFields header) throws IOException {
    if (!header.startsWith(Name.CONTENT_TYPE, "multipart/")) {
      return false;
    }
    long end = offset;
    while (end > open && window.at(end - 1) <= ' ') {
      end--;
    }
    if (window.at(end - 1) == '-'
        && window.at(end - 2) == '-'
        && endsWithBoundary(end - 2, header)) {
      return false;
    }
    Matcher parameter = BOUNDARY.matcher(header.value(Name.CONTENT_TYPE));
    if (!parameter.find()) {
      return false;
    }
    boundary = parameter.group(parameter.group(1) == null ? 2 : 1);
    byte[] closing = ("\n--" + boundary + "--").getBytes(UTF_8);
    long start = Math.max(0, open - 1);
    if (window.find(closing, Math.max(start, offset - FOOTER), offset) < offset
        || window.find(closing, start, offset) < offset) {
      return false;
    }
    open = offset;
    return true;
  }

  /** Whether the paragraph before the offset is the header of a part. */
  boolean partStartsAt(long offset) throws IOException {
    String before =
        Separators.text(window.copy(Math.max(0, offset - PART_HEADER), offset)).replace("\r", "");
    String header = before.substring(before.lastIndexOf("\n--") + 1).toLowerCase(Locale.ROOT);
    return header.startsWith("--")
        && header.contains("\ncontent-")
        && header.indexOf("\n\n") == header.length() - 2;
  }

  /**
   * The offset of the open multipart's next delimiter, or -1. If a header declares the boundary
   * before that, the delimiter is another message's: this one was cut off, and perhaps sent again.
   */
  long nextDelimiter(long offset, boolean far) throws IOException {
    byte[] sought = boundary.getBytes(UTF_8);
    long limit = offset + (far && wasted <= FAR + offset ? FAR : NEAR);
    long at = window.find(sought, offset, limit);
    for (; at < limit && window.at(at) >= 0; at = window.find(sought, at + 1, limit)) {
      int before = window.at(at - 1);
      int after = window.at(at + sought.length);
      if (before == '-' && window.at(at - 2) == '-' && window.at(at - 3) == '\n') {
        if (after <= ' ' || (after == '-' && window.at(at + sought.length + 1) == '-')) {
          return at - 2;
        }
      } else if ((before == '"' && after == '"' && window.at(at - 2) <= '=')
          || (before == '=' && (after <= ' ' || after == ';'))) {
        break;
      }
    }
    wasted += far ? at - offset : 0;
    return -1;
  }

  /**
   * Most multiparts end in their closing delimiter, which shows without parsing their header: the
   * last line, less its dashes, stands in Content-Type as a whole value.
   */
  private boolean endsWithBoundary(long end, StoreFields header) throws IOException {
    long start = end;
    while (start > open
        && end - start < Separators.FIELD_NAME_LIMIT
        && window.at(start - 1) != '\n') {
      start--;
    }
    return end - start > 2
        && window.at(start) == '-'
        && header.hasValue(Name.CONTENT_TYPE, window.peek(start + 2, (int) (end - start - 2)));
  }
}
