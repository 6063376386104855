package dev.mailmend.job.restore;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import dev.mailmend.store.disk.StreamedContent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Received field of the gateway. Later hops add and remove fields, which changes a message's
 * fingerprint, so the change record's entry is found by the id in this field.
 *
 * @param offset where the field begins, as the message did when it was mended
 */
record GatewayStamp(String id, int offset) {
  private static final int REACH = 64 << 10;
  private static final Pattern HEADER_END = Pattern.compile("\n\r?\n");
  private static final Pattern FIELD =
      Pattern.compile(
          "(?md)^Received: from \\S+(?: \\S+)?\\s+by \\S+ \\(mailmend\\) with \\w+ id (\\p{XDigit}{12})\\b");

  /** Returns those of the top header, the latest first. */
  static List<GatewayStamp> in(Content message) throws IOException {
    String head = new String(start(message, REACH), ISO_8859_1);
    if (!head.contains("(mailmend)")) {
      return List.of();
    }
    Matcher end = HEADER_END.matcher(head);
    return FIELD
        .matcher(end.find() ? head.substring(0, end.start()) : head)
        .results()
        .map(found -> new GatewayStamp(found.group(1), found.start()))
        .toList();
  }

  /** Returns the message from this field on. */
  Content below(Content message) throws IOException {
    return new StreamedContent(
        message.size() - offset,
        () -> {
          InputStream in = message.open();
          in.skipNBytes(offset);
          return in;
        });
  }

  /** Returns the message with other content from this field on. */
  Content replaceBelow(Content message, Content replacement) throws IOException {
    byte[] above = start(message, offset);
    return StreamedContent.measure(
        () -> new SequenceInputStream(new ByteArrayInputStream(above), replacement.open()));
  }

  private static byte[] start(Content message, int length) throws IOException {
    try (InputStream in = message.open()) {
      return in.readNBytes(length);
    }
  }
}
