package dev.mailmend.store.disk;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.io.file.Staging;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How an editor saved a file's text. A message is handed over plain, and saved as it came. */
public enum TextForm {
  PLAIN,
  CR_LINES,
  UTF16_LITTLE,
  UTF16_BIG;

  public static TextForm of(byte[] head) {
    Charset utf16 = FileSignatures.utf16(head);
    if (utf16 != null) {
      return utf16.equals(UTF_16LE) ? UTF16_LITTLE : UTF16_BIG;
    }
    return FileSignatures.endsLinesInCr(head) ? CR_LINES : PLAIN;
  }

  /** What the user should know of a file in this form. */
  public @Nullable String notice() {
    return switch (this) {
      case PLAIN -> null;
      case CR_LINES -> "its lines end in CR alone, which is read as LF";
      default -> "it is saved as UTF-16, and is read as UTF-8 whatever charset it declares";
    };
  }

  /**
   * Turns saved bytes into plain ones. Reading fails with a {@link CharacterCodingException} at the
   * point from which {@link #save} could not undo it.
   */
  public InputStream load(InputStream saved) {
    if (this == PLAIN) {
      return saved;
    }
    Converter converter = new Converter(this, true);
    return new ChunkInputStream(saved) {
      @Override
      protected byte @Nullable [] nextChunk() throws IOException {
        byte[] chunk = saved.readNBytes(CHUNK);
        if (chunk.length > 0) {
          return converter.convert(chunk);
        }
        converter.finish();
        return null;
      }
    };
  }

  /**
   * Saves the plain bytes that the filler writes.
   *
   * @throws CharacterCodingException if this is UTF-16 and they are not UTF-8
   */
  public void save(Staging.Filler plain, OutputStream out) throws IOException {
    if (this == PLAIN) {
      plain.writeTo(out);
    } else {
      try (OutputStream saving = saving(out)) {
        plain.writeTo(saving);
      }
    }
  }

  /** A stream that saves plain bytes. It holds back half a character at most. */
  public OutputStream saving(OutputStream out) {
    if (this == PLAIN) {
      return out;
    }
    Converter converter = new Converter(this, false);
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(converter.convert(Arrays.copyOfRange(bytes, offset, offset + length)));
      }

      @Override
      public void close() throws IOException {
        converter.finish();
      }
    };
  }

  private static final class Converter {
    private static final int LONGEST_CHARACTER = 4;

    private final boolean swapsLineEnds;
    private final Charset from;
    private final Charset to;
    private ByteBuffer rest = ByteBuffer.allocate(0);

    Converter(TextForm form, boolean loading) {
      Charset wide = form == UTF16_LITTLE ? UTF_16LE : UTF_16BE;
      this.swapsLineEnds = form == CR_LINES;
      this.from = loading ? wide : UTF_8;
      this.to = loading ? UTF_8 : wide;
    }

    /** Converts up to a fault, which the next call then meets. The chunk may be overwritten. */
    byte[] convert(byte[] chunk) throws CharacterCodingException {
      if (swapsLineEnds) {
        for (int i = 0; i < chunk.length; i++) {
          if (chunk[i] == '\r' || chunk[i] == '\n') {
            chunk[i] = (byte) (chunk[i] == '\r' ? '\n' : '\r');
          }
        }
        return chunk;
      } else if (rest.remaining() >= LONGEST_CHARACTER) {
        throw new CharacterCodingException();
      }
      rest = ByteBuffer.allocate(rest.remaining() + chunk.length).put(rest).put(chunk).flip();
      CharBuffer text = CharBuffer.allocate(rest.remaining());
      from.newDecoder().decode(rest, text, false);
      return text.flip().toString().getBytes(to);
    }

    void finish() throws CharacterCodingException {
      if (rest.hasRemaining()) {
        throw new CharacterCodingException();
      }
    }
  }
}
