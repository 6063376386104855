package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Expansion;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A stream that is searched once, a chunk at a time, and that simply ends where it is damaged. */
final class TextChunks implements Closeable {
  private static final int OVERLAP = 256;
  private static final byte[] FROM = FromLine.START.getBytes(ISO_8859_1);

  private final InputStream in;
  final byte[] head;
  private @Nullable String damage;
  private long length;

  /** The gzip data that this is unpacked from. */
  private @Nullable TextChunks packed;

  TextChunks(InputStream in) throws IOException {
    this.in = in;
    this.head = next();
  }

  /** Why the stream has ended early, if it has. */
  @Nullable String damage() {
    return damage;
  }

  TextChunks unpacked() throws IOException {
    InputStream rest =
        new ChunkInputStream(this) {
          private byte @Nullable [] first = head;

          @Override
          protected byte @Nullable [] nextChunk() throws IOException {
            byte[] chunk = first != null ? first : next();
            first = null;
            return chunk.length == 0 ? null : chunk;
          }
        };
    TextChunks plain;
    try {
      plain = new TextChunks(Gzip.unpack(rest));
    } catch (ZipException | EOFException e) {
      plain = new TextChunks(InputStream.nullInputStream());
      plain.damage = DiskErrors.reason(e);
    }
    plain.packed = this;
    return plain;
  }

  /** Reads on for as long as the data packs suspiciously well, to see if it passes the limit. */
  boolean expandsExcessively() throws IOException {
    while (packed != null
        && Expansion.isSuspicious(length, packed.length - 2L * FileSignatures.HEAD)) {
      if (next().length == 0) {
        return Expansion.EXCESSIVE.equals(damage);
      }
    }
    return false;
  }

  /** Whether a line after this index starts as a separator does. */
  boolean hasFromLine(int after) throws IOException {
    return has(
        Arrays.copyOfRange(head, after, head.length),
        text -> {
          int at = ByteSearch.indexOf(FROM, text, 1, text.length);
          while (at > 0 && text[at - 1] != '\n' && text[at - 1] != '\r') {
            at = ByteSearch.indexOf(FROM, text, at + 1, text.length);
          }
          return at > 0;
        });
  }

  boolean has(Pattern pattern) throws IOException {
    return has(head, text -> pattern.matcher(new String(text, ISO_8859_1)).find());
  }

  void drain() throws IOException {
    while (next().length > 0) {
      // Only the checksum at the end matters.
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private boolean has(byte[] start, Predicate<byte[]> search) throws IOException {
    for (byte[] text = start; !search.test(text); ) {
      byte[] more = next();
      if (more.length == 0) {
        return false;
      }
      int kept = Math.min(text.length, OVERLAP);
      text =
          ByteBuffer.allocate(kept + more.length)
              .put(text, text.length - kept, kept)
              .put(more)
              .array();
    }
    return true;
  }

  /** Most files are small, so the chunk starts small too. */
  private byte[] next() throws IOException {
    byte[] chunk =
        new byte
            [length == 0
                ? FileSignatures.HEAD / 8
                : length < FileSignatures.HEAD ? 0 : FileSignatures.HEAD];
    int filled = 0;
    try {
      while (filled < chunk.length && damage == null) {
        int count = in.read(chunk, filled, chunk.length - filled);
        if (count < 0) {
          break;
        }
        filled += count;
        chunk =
            filled == chunk.length
                ? Arrays.copyOf(chunk, Math.min(2 * filled, FileSignatures.HEAD))
                : chunk;
      }
    } catch (ZipException | EOFException e) {
      damage = DiskErrors.reason(e);
    }
    length += filled;
    return Arrays.copyOf(chunk, filled);
  }
}
