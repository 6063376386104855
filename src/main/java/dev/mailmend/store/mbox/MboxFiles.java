package dev.mailmend.store.mbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.disk.FileNames;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import dev.mailmend.store.disk.Signatures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Tells an mbox from other files. */
public final class MboxFiles {
  private MboxFiles() {}

  /** The file's first bytes, unpacked if it is gzip. */
  public static byte[] head(Path file) throws IOException {
    Path real = file.toRealPath();
    FileChannel channel = FileChannel.open(real);
    try {
      InputStream in = Channels.newInputStream(channel);
      byte[] head = in.readNBytes(Signatures.HEAD);
      if (!Signatures.isGzip(head)) {
        return head;
      }
      channel.position(0);
      try (GzipSpool unpacked = new GzipSpool(in)) {
        return new Window(unpacked).peek(0, Signatures.HEAD);
      }
    } finally {
      FileClaim.closeSafely(real, channel);
    }
  }

  /** Whether the text starts with a From_ line, in whatever form an editor saved it. */
  public static boolean startsLikeMbox(byte[] head) {
    Charset utf16 = Signatures.utf16(head);
    byte[] text = utf16 == null ? head : new String(head, utf16).getBytes(UTF_8);
    int start = Signatures.textStart(text);
    if (!FromLine.startsAt(text, start)) {
      return false;
    }
    String top =
        new String(text, start, Math.min(text.length - start, 2 * FromLine.MAX_LENGTH), ISO_8859_1);
    List<String> lines = top.lines().limit(2).toList();
    return lines.get(0).length() < FromLine.MAX_LENGTH - 2
        && (FromLine.time(lines.get(0)) != null
            || FromLine.isPlausible(lines.get(0))
            || (lines.size() > 1
                && HeaderShape.fieldName(lines.get(1).getBytes(ISO_8859_1), 0) != null));
  }

  /** Why a file that starts so cannot be read as an mbox. One with no text is an empty mbox. */
  static Optional<String> whyNoMbox(Path file, byte[] head) {
    int start = Signatures.textStart(head);
    if (start == head.length && start < Signatures.HEAD) {
      return Optional.empty();
    } else if (!startsLikeMbox(head)) {
      return Signatures.kind(head)
          .or(
              () ->
                  Optional.of(
                      HeaderShape.isMessage(head, start, false)
                          ? "it is one message, not an mbox; did you mean eml:"
                              + FileNames.text(file)
                              + "?"
                          : "it does not start with a From line, as an mbox does"));
    } else if (Signatures.utf16(head) != null) {
      return Optional.of("it is saved as UTF-16; convert it with iconv -f UTF-16 -t UTF-8");
    } else if (Signatures.endsLinesInCr(head)) {
      return Optional.of("its lines end in CR alone; convert it with tr '\\r' '\\n'");
    }
    return Optional.empty();
  }
}
