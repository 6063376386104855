package dev.mailmend.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A message below the gateway's trace fields. Two kinds of first line mean something else there,
 * and are treated as Postfix treats them below its own: an mbox From line, which would end the
 * header, becomes a field, and an indented line, which would continue the trace, begins the body.
 */
final class TracedContent implements Content {
  private static final int REACH = 8 << 10;
  private static final Pattern FROM_LINE = Pattern.compile(">*+From (?![ \\t]*+:)[^\\n]*+\\n?");

  private final byte[] head;
  private final Content message;

  /** How many bytes of the message the head holds. */
  private final int replaced;

  private TracedContent(byte[] head, Content message, int replaced) {
    this.head = head;
    this.message = message;
    this.replaced = replaced;
  }

  /** Puts the fields above the message. */
  static Content of(byte[] fields, Content message) throws IOException {
    if (fields.length == 0) {
      return message;
    }
    String start;
    try (InputStream in = message.open()) {
      start = new String(in.readNBytes((int) Math.min(REACH, message.size())), ISO_8859_1);
    }
    StringBuilder head = new StringBuilder(new String(fields, ISO_8859_1));
    int at = 0;
    for (Matcher from = FROM_LINE.matcher(start);
        from.region(at, start.length()).lookingAt();
        at = from.end()) {
      head.append("X-Mailbox-Line: ").append(from.group());
    }
    if (start.startsWith(" ", at) || start.startsWith("\t", at)) {
      head.append("\r\n");
    }
    Content traced = new TracedContent(head.toString().getBytes(ISO_8859_1), message, at);
    if (message.inMemory() == null) {
      return traced;
    }
    byte[] bytes = new byte[(int) traced.size()];
    traced.open().readNBytes(bytes, 0, bytes.length);
    return Content.of(bytes);
  }

  @Override
  public long size() throws IOException {
    return head.length + message.size() - replaced;
  }

  @Override
  public InputStream open() throws IOException {
    InputStream rest = message.open();
    rest.skipNBytes(replaced);
    return new SequenceInputStream(new ByteArrayInputStream(head), rest);
  }
}
