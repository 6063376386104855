package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.file.FileClaim;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.io.file.StreamSpool;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Knows files by their first bytes. */
public final class FileSignatures {
  /** So many bytes tell what a file is. */
  public static final int HEAD = 1 << 16;

  private static final Map<String, String> KINDS =
      Map.ofEntries(
          Map.entry("\u00D0\u00CF\u0011\u00E0", "a file of Microsoft Office"),
          Map.entry("!BDN", "an Outlook .pst or .ost file; convert it with readpst"),
          Map.entry("\u00CF\u00AD\u0012\u00FE", "an Outlook Express .dbx file"),
          Map.entry("x\u009F>\"", "an Outlook winmail.dat file"),
          Map.entry("\0\0\0\1Bud1", "a macOS .DS_Store file"),
          Map.entry("\0\5\u0016\7", "a macOS resource fork"),
          Map.entry("// <!-- <mdb:mork", "a Thunderbird index"),
          Map.entry("SQLite format 3", "an SQLite database"),
          Map.entry("%PDF-", "a PDF document"),
          Map.entry("PK\3\4", "a zip archive; unpack it first"),
          Map.entry("\u001F\u008B", "compressed with gzip; unpack it first"),
          Map.entry("BZh91AY", "compressed with bzip2; unpack it first"),
          Map.entry("\u00FD7zXZ", "compressed with xz; unpack it first"),
          Map.entry("(\u00B5/\u00FD", "compressed with zstd; unpack it first"),
          Map.entry("Dovecot-LZ4", "compressed with LZ4; unpack it first"),
          Map.entry("CRYPTED\3\7", "encrypted by Dovecot; decrypt it first"));

  private static final byte[] UTF_8_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  private FileSignatures() {}

  /** What the file is, as in "it is ...", if it is of a well-known kind that is not mail. */
  public static Optional<String> kind(byte[] head) {
    String start = new String(head, 0, Math.min(head.length, 20), ISO_8859_1);
    for (Map.Entry<String, String> kind : KINDS.entrySet()) {
      if (start.startsWith(kind.getKey())) {
        return Optional.of("it is " + kind.getValue());
      }
    }
    return Optional.empty();
  }

  public static boolean isGzip(byte[] head) {
    return head.length >= 2 && head[0] == 0x1F && head[1] == (byte) 0x8B;
  }

  /** The form of UTF-16 that a byte-order mark shows, or the zeros between ASCII letters. */
  public static @Nullable Charset utf16(byte[] head) {
    if (head.length < 4) {
      return null;
    }
    for (int low = 0; low < 2; low++) {
      int high = 1 - low;
      if ((head[low] == (byte) 0xFF && head[high] == (byte) 0xFE)
          || (head[low] >= '\n'
              && head[high] == 0
              && head[low + 2] >= '\n'
              && head[high + 2] == 0)) {
        return low == 0 ? UTF_16LE : UTF_16BE;
      }
    }
    return null;
  }

  /** Whether lines end in a bare CR, as on the classic Mac OS. */
  public static boolean endsLinesInCr(byte[] head) {
    int length = Math.min(head.length, HEAD);
    return ByteSearch.lineFeed(head, 0, length) < 0
        && ByteSearch.indexOf(new byte[] {'\r'}, head, 0, length - 1) >= 0;
  }

  /** The index after UTF-8's byte-order mark and the blank lines that a file starts with. */
  public static int textStart(byte[] head) {
    int start = ByteSearch.startsWith(UTF_8_MARK, head, 0, head.length) ? UTF_8_MARK.length : 0;
    for (int i = start; i < head.length && " \t\r\n".indexOf(head[i]) >= 0; i++) {
      if (head[i] == '\n') {
        start = i + 1;
      }
    }
    return start;
  }

  /** The file's first bytes, unpacked if it is gzip. */
  public static byte[] head(Path file) throws IOException {
    Path real = file.toRealPath();
    FileChannel channel = FileChannel.open(real);
    try {
      InputStream in = Channels.newInputStream(channel);
      byte[] head = in.readNBytes(HEAD);
      if (!isGzip(head)) {
        return head;
      }
      channel.position(0);
      return unpackedHead(in);
    } finally {
      FileClaim.closeSafely(real, channel);
    }
  }

  /** The first bytes of gzip data, or as many as can be read. */
  public static byte[] unpackedHead(InputStream packed) throws IOException {
    try (StreamSpool unpacked = new StreamSpool(() -> Gzip.unpack(packed))) {
      byte[] text = new byte[HEAD];
      return Arrays.copyOf(text, unpacked.readFully(0, text, 0, HEAD));
    }
  }
}
