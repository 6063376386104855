package dev.mailmend.job.edits;

import static java.util.Objects.requireNonNull;

import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.codec.Code;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.internal.field.HeldFields;
import dev.mailmend.store.TemporaryFile;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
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

  /** A long field, which stays in its file and is read from there as it is needed. */
  private record InFile(TemporaryFile file, long start, int length) implements FieldBytes {
    @Override
    public void copyTo(int from, byte[] into, int offset, int count) {
      Objects.checkFromIndexSize(from, count, length);
      try (DataInputStream in = new DataInputStream(file.openAt(start + from))) {
        // A channel keeps a native buffer of the size of its largest read.
        for (int done = 0; done < count; done += BUFFER) {
          in.readFully(into, offset + done, Math.min(BUFFER, count - done));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private final TemporaryFile file = new TemporaryFile();
  private final DataOutputStream out =
      new DataOutputStream(new BufferedOutputStream(file.appender(), BUFFER));
  private @Nullable TemporaryFile longFields;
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
      writeField(finding.beforeView());
      writeField(finding.afterView());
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

  private Finding readFinding(DataInputStream in, @Nullable Finding last) throws IOException {
    Finding finding = readFault(in);
    if (in.readBoolean() && last != null) {
      return finding.at(last);
    }
    return finding.at(
        in.readUTF(), in.readUTF(), in.readLong(), requireNonNull(readField(in)), readField(in));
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

  private void writeField(@Nullable FieldBytes field) throws IOException {
    int length = field == null ? STAYS : field.length();
    out.writeInt(length);
    OutputStream into = out;
    if (length > BUFFER) {
      longFields = longFields == null ? new TemporaryFile() : longFields;
      out.writeLong(longFields.size());
      into = longFields.appender();
    }
    if (field != null) {
      HeldFields.write(field, 0, into);
    }
  }

  private @Nullable FieldBytes readField(DataInputStream in) throws IOException {
    int length = in.readInt();
    if (length > BUFFER) {
      return new InFile(requireNonNull(longFields), in.readLong(), length);
    } else if (length == STAYS) {
      return null;
    }
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return HeldFields.of(bytes);
  }
}
