package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.store.Content;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.StreamedContent;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Adds or removes one {@code >} on each line that is "From " behind any number of them. */
public final class Quoting {
  public static final byte[] FROM = FromLine.START.getBytes(US_ASCII);
  private static final byte[] QUOTED = (">" + FromLine.START).getBytes(US_ASCII);

  private final boolean add;
  private boolean inQuotes = true;
  private byte[] undecided = {};

  private Quoting(boolean add) {
    this.add = add;
  }

  static void quote(Content message, OutputStream out) throws IOException {
    byte[] bytes = message.inMemory();
    if (bytes == null) {
      try (InputStream in = new Quoting(true).stream(message.open())) {
        in.transferTo(out);
      }
    } else if (ByteSearch.indexOf(FROM, bytes, 0, bytes.length) < 0) {
      out.write(bytes);
    } else {
      out.write(new Quoting(true).apply(bytes, true));
    }
  }

  /** The message in an entry that has so many quoted lines. */
  static Content unquote(Content entry, long lines) throws IOException {
    if (lines == 0) {
      return entry;
    }
    byte[] bytes = entry.inMemory();
    return bytes != null
        ? Content.of(new Quoting(false).apply(bytes, true))
        : new StreamedContent(entry.size() - lines, () -> new Quoting(false).stream(entry.open()));
  }

  private InputStream stream(InputStream in) {
    return new ChunkInputStream(in) {
      @Override
      protected byte @Nullable [] nextChunk() throws IOException {
        byte[] chunk = Arrays.copyOf(undecided, undecided.length + CHUNK);
        int count = in.readNBytes(chunk, undecided.length, CHUNK);
        int length = undecided.length + count;
        return length == 0
            ? null
            : apply(count < CHUNK ? Arrays.copyOf(chunk, length) : chunk, count < CHUNK);
      }
    };
  }

  private byte[] apply(byte[] bytes, boolean last) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length + 16);
    int limit = last ? bytes.length : bytes.length - QUOTED.length;
    int copied = 0;
    int i = 0;
    while (i < limit) {
      if (!inQuotes) {
        int lineFeed = ByteSearch.lineFeed(bytes, i, bytes.length);
        inQuotes = lineFeed >= 0;
        i = inQuotes ? lineFeed + 1 : bytes.length;
      } else if (ByteSearch.startsWith(add ? FROM : QUOTED, bytes, i, bytes.length)) {
        out.write(bytes, copied, i - copied);
        if (add) {
          out.write('>');
        } else {
          i++;
        }
        copied = i;
        inQuotes = false;
      } else if (bytes[i] == '>') {
        i++;
      } else {
        inQuotes = false;
      }
    }
    out.write(bytes, copied, i - copied);
    undecided = Arrays.copyOfRange(bytes, i, bytes.length);
    return out.toByteArray();
  }
}
