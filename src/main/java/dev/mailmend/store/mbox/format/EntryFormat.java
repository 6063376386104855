package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.StreamOpener;
import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Mail;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.status.FlagRecord;
import dev.mailmend.store.status.StatusFlags;
import dev.mailmend.store.status.StoreFields;
import dev.mailmend.store.status.StoreFields.Name;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.time.Instant;
import java.util.Objects;

/** Frames a message as an mbox entry: as it was if it came from one, else as mboxrd. */
public final class EntryFormat {
  private static final byte[] CRLF = {'\r', '\n'};

  private EntryFormat() {}

  /** Writes all but the line ends that close an entry from another kind of store. */
  public static void write(Mail mail, OutputStream out) throws IOException {
    if (mail.origin() instanceof MboxOrigin origin) {
      out.write(origin.separator().getBytes(ISO_8859_1));
      Long error = origin.lengthError();
      Content message = error == null ? mail.content() : withLength(mail.content(), error);
      if (origin.quoted()) {
        Quoting.quote(message, out);
      } else {
        message.writeTo(out);
      }
      out.write(CRLF, CRLF.length - origin.trailer(), origin.trailer());
    } else {
      out.write(separator(mail));
      Quoting.quote(withFlags(mail.content(), mail.entry().flags()), out);
    }
  }

  static byte[] separator(Mail mail) {
    String sender = mail.envelope() == null ? "" : mail.envelope().sender();
    return FromLine.of(sender, Objects.requireNonNullElseGet(mail.entry().arrival(), Instant::now));
  }

  /**
   * Mending the header of a MIME part changes the length of the body. A length that was off, as one
   * counted with CRLF is, stays off by as much: if it came right by chance, the entry would read as
   * another dialect, and could not be restored.
   */
  private static Content withLength(Content message, long error) throws IOException {
    byte[] head = StreamedContent.head(message);
    StoreFields fields = new StoreFields(head);
    StoreFields.Field field = fields.first(Name.CONTENT_LENGTH);
    long length = Math.max(0, message.size() - fields.bodyStart() + error);
    if (field == null
        || fields.bodyStart() < 0
        || fields.number(Name.CONTENT_LENGTH, 10) == length) {
      return message;
    }
    String old = new String(head, field.start(), field.end() - field.start(), ISO_8859_1);
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    start.write(head, 0, field.start());
    start.write(old.replaceFirst("\\d+", Long.toString(length)).getBytes(ISO_8859_1));
    return replaceStart(message, field.end(), start.toByteArray());
  }

  /** Puts the flags at the end of the header, in place of fields that say something else. */
  private static Content withFlags(Content message, Flags flags) throws IOException {
    byte[] head = StreamedContent.head(message);
    StoreFields fields = new StoreFields(head);
    if (FlagRecord.inMbox(fields, "").equals(flags)) {
      return message;
    }
    String lineEnd = lineEnd(head);
    byte[] lines = (String.join(lineEnd, StatusFlags.lines(flags)) + lineEnd).getBytes(UTF_8);
    boolean bodyless = fields.headerEnd() < 0;
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    start.write(lines, 0, bodyless ? lines.length : 0);
    int done = 0;
    for (StoreFields.Field field : fields.all()) {
      if (StatusFlags.WRITTEN.contains(field.name())) {
        start.write(head, done, field.start() - done);
        done = field.end();
      }
    }
    if (!bodyless) {
      start.write(head, done, fields.headerEnd() - done);
      start.write(lines);
      done = fields.headerEnd();
    }
    return replaceStart(message, done, start.toByteArray());
  }

  /** The line end of a header's first line. */
  public static String lineEnd(byte[] head) {
    int lineFeed = ByteSearch.lineFeed(head, 0, head.length);
    return lineFeed > 0 && head[lineFeed - 1] == '\r' ? "\r\n" : "\n";
  }

  /** The message with other bytes in place of so many at its start. */
  public static Content replaceStart(Content message, int length, byte[] start) throws IOException {
    StreamOpener opener =
        () -> {
          InputStream rest = message.open();
          try {
            rest.skipNBytes(length);
          } catch (IOException e) {
            try (rest) {
              throw e;
            }
          }
          return new SequenceInputStream(new ByteArrayInputStream(start), rest);
        };
    return message.inMemory() == null
        ? new StreamedContent(message.size() - length + start.length, opener)
        : StreamedContent.measure(opener);
  }
}
