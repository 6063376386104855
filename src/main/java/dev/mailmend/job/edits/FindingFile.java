package dev.mailmend.job.edits;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.Code;
import dev.mailmend.mend.Finding;
import dev.mailmend.store.TemporaryFile;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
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

  private final TemporaryFile file = new TemporaryFile();
  private ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private @Nullable Finding previous;
  private long count;

  FindingFile() throws IOException {}

  /** A field's bytes are written once, with the first of its findings. */
  void append(Finding finding) throws IOException {
    DataOutputStream out = new DataOutputStream(pending);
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
      byte[] after = finding.after();
      writeBytes(out, finding.before());
      out.writeBoolean(after != null);
      if (after != null) {
        writeBytes(out, after);
      }
    }
    previous = finding;
    count++;
    if (pending.size() >= BUFFER) {
      flush();
    }
  }

  void flush() throws IOException {
    file.append(ByteBuffer.wrap(pending.toByteArray()));
    pending = new ByteArrayOutputStream();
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

  private static Finding readFinding(DataInputStream in, @Nullable Finding last)
      throws IOException {
    Code code = Code.valueOf(in.readUTF());
    boolean mended = in.readBoolean();
    String detail = in.readUTF();
    String charset = in.readUTF();
    Finding finding =
        readGuess(in, Finding.of(code, mended, detail, charset.isEmpty() ? null : charset));
    return in.readBoolean() && last != null
        ? finding.at(last)
        : finding.at(
            in.readUTF(),
            in.readUTF(),
            in.readLong(),
            readBytes(in),
            in.readBoolean() ? readBytes(in) : null);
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

  private static void writeBytes(DataOutputStream out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static byte[] readBytes(DataInputStream in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return bytes;
  }
}
