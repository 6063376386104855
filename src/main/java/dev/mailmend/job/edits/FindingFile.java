package dev.mailmend.job.edits;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.Code;
import dev.mailmend.job.edits.EditList.Splice;
import dev.mailmend.mend.Finding;
import dev.mailmend.store.TemporaryFile;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Findings in a private temporary file, written once and then read by any number of threads.
 *
 * <p>Copies of an exchange share it, so no one of them can close it. The file has no name, and the
 * JDK closes its channel, which frees its space, once nothing refers to it.
 */
final class FindingFile {
  private static final int BUFFER = 1 << 16;
  private static final int STAYS = -1;

  /** What stands in the file before the old and new bytes of a field. */
  private record FieldHead(String part, String name, long offset, int before, int after) {
    static FieldHead read(DataInputStream in) throws IOException {
      return new FieldHead(in.readUTF(), in.readUTF(), in.readLong(), in.readInt(), in.readInt());
    }
  }

  private final TemporaryFile file = new TemporaryFile();
  private final DataOutputStream out =
      new DataOutputStream(new BufferedOutputStream(file.appender(), BUFFER));
  private @Nullable Finding previous;
  private long count;

  FindingFile() throws IOException {}

  /** A field's bytes are written once, with the first of its findings. */
  void append(Finding finding) throws IOException {
    String charset = finding.charset();
    out.writeUTF(finding.code().name());
    out.writeBoolean(finding.mended());
    out.writeUTF(finding.detail());
    out.writeUTF(charset == null ? "" : charset);
    writeGuess(out, finding);
    boolean sameField = previous != null && previous.sharesFieldWith(finding);
    out.writeBoolean(sameField);
    if (!sameField) {
      out.writeUTF(finding.part());
      out.writeUTF(finding.field());
      out.writeLong(finding.offset());
      ByteBuffer before = finding.beforeView();
      ByteBuffer after = finding.afterView();
      out.writeInt(before.remaining());
      out.writeInt(after == null ? STAYS : after.remaining());
      write(before);
      if (after != null) {
        write(after);
      }
    }
    previous = finding;
    count++;
  }

  void flush() throws IOException {
    out.flush();
    previous = null;
  }

  EditList.Cursor<Finding> read() {
    DataInputStream in = new DataInputStream(new BufferedInputStream(file.open(), BUFFER));
    return new EditList.Cursor<>() {
      private @Nullable Finding last;
      private long left = count;

      @Override
      public @Nullable Finding next() throws IOException {
        last = left-- > 0 ? readFinding(in, last) : null;
        return last;
      }
    };
  }

  /** Returns each change as pieces that remove the old bytes, and then those that add the new. */
  EditList.Cursor<Splice> splices() {
    DataInputStream in = new DataInputStream(new BufferedInputStream(file.open(), BUFFER));
    return new EditList.Cursor<>() {
      private long left = count;
      private long offset;
      private int toRemove;
      private int toAdd;

      @Override
      public @Nullable Splice next() throws IOException {
        for (; toRemove == 0 && toAdd == 0 && left > 0; left--) {
          readFault(in);
          if (!in.readBoolean()) {
            begin(FieldHead.read(in));
          }
        }
        if (toRemove == 0 && toAdd == 0) {
          return null;
        }
        byte[] before = readBytes(in, Math.min(toRemove, BUFFER));
        toRemove -= before.length;
        byte[] after = readBytes(in, toRemove > 0 ? 0 : Math.min(toAdd, BUFFER));
        toAdd -= after.length;
        offset += before.length;
        return new Splice(offset - before.length, ByteBuffer.wrap(before), ByteBuffer.wrap(after));
      }

      private void begin(FieldHead field) throws IOException {
        if (field.after == STAYS) {
          in.skipNBytes(field.before);
        } else {
          offset = field.offset;
          toRemove = field.before;
          toAdd = field.after;
        }
      }
    };
  }

  private static Finding readFinding(DataInputStream in, @Nullable Finding last)
      throws IOException {
    Finding finding = readFault(in);
    if (in.readBoolean() && last != null) {
      return finding.at(last);
    }
    FieldHead field = FieldHead.read(in);
    return finding.at(
        field.part,
        field.name,
        field.offset,
        readBytes(in, field.before),
        field.after == STAYS ? null : readBytes(in, field.after));
  }

  /** Reads a finding without its place. */
  private static Finding readFault(DataInputStream in) throws IOException {
    Code code = Code.valueOf(in.readUTF());
    boolean mended = in.readBoolean();
    String detail = in.readUTF();
    String charset = in.readUTF();
    return readGuess(in, Finding.of(code, mended, detail, charset.isEmpty() ? null : charset));
  }

  private static void writeGuess(DataOutputStream out, Finding finding) throws IOException {
    out.writeBoolean(finding.confidence().isPresent());
    if (finding.confidence().isPresent()) {
      out.writeDouble(finding.confidence().getAsDouble());
      out.writeInt(finding.alternatives().size());
      for (CharsetAlternative alternative : finding.alternatives()) {
        out.writeUTF(alternative.charset());
        out.writeUTF(alternative.reads());
      }
    }
  }

  private static Finding readGuess(DataInputStream in, Finding finding) throws IOException {
    if (!in.readBoolean()) {
      return finding;
    }
    double confidence = in.readDouble();
    List<CharsetAlternative> alternatives = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      alternatives.add(new CharsetAlternative(in.readUTF(), in.readUTF()));
    }
    return finding.guessed(confidence, alternatives);
  }

  private void write(ByteBuffer bytes) throws IOException {
    byte[] piece = new byte[Math.min(bytes.remaining(), BUFFER)];
    while (bytes.hasRemaining()) {
      int length = Math.min(bytes.remaining(), piece.length);
      bytes.get(piece, 0, length);
      out.write(piece, 0, length);
    }
  }

  /** Reads in pieces, since a channel keeps a native buffer of the size of its largest read. */
  private static byte[] readBytes(DataInputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    for (int at = 0; at < length; at += BUFFER) {
      in.readFully(bytes, at, Math.min(BUFFER, length - at));
    }
    return bytes;
  }
}
