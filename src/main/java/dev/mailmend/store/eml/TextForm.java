package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.store.disk.FileSignatures;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** How an editor saved a file's text. A message is handed over plain, and saved as it came. */
enum TextForm {
  PLAIN,
  CR_LINES,
  UTF16_LITTLE,
  UTF16_BIG;

  static TextForm of(byte[] head) {
    Charset utf16 = FileSignatures.utf16(head);
    if (utf16 != null) {
      return utf16.equals(UTF_16LE) ? UTF16_LITTLE : UTF16_BIG;
    }
    return FileSignatures.endsLinesInCr(head) ? CR_LINES : PLAIN;
  }

  /**
   * Turns saved bytes into plain ones. Reading fails with a {@link CharacterCodingException} where
   * {@link #save} could not undo it.
   */
  InputStream load(InputStream saved) {
    return switch (this) {
      case PLAIN -> saved;
      case CR_LINES -> swapLineEnds(saved);
      case UTF16_LITTLE -> transcode(saved, UTF_16LE, UTF_8);
      case UTF16_BIG -> transcode(saved, UTF_16BE, UTF_8);
    };
  }

  InputStream save(InputStream plain) {
    return switch (this) {
      case PLAIN -> plain;
      case CR_LINES -> swapLineEnds(plain);
      case UTF16_LITTLE -> transcode(plain, UTF_8, UTF_16LE);
      case UTF16_BIG -> transcode(plain, UTF_8, UTF_16BE);
    };
  }

  private static InputStream swapLineEnds(InputStream in) {
    return new ChunkInputStream(in) {
      @Override
      protected byte @Nullable [] nextChunk() throws IOException {
        byte[] chunk = in.readNBytes(CHUNK);
        for (int i = 0; i < chunk.length; i++) {
          if (chunk[i] == '\r' || chunk[i] == '\n') {
            chunk[i] = (byte) (chunk[i] == '\r' ? '\n' : '\r');
          }
        }
        return chunk.length == 0 ? null : chunk;
      }
    };
  }

  private static InputStream transcode(InputStream in, Charset from, Charset to) {
    Reader reader = new InputStreamReader(in, from.newDecoder());
    return new ChunkInputStream(reader) {
      @Override
      protected byte @Nullable [] nextChunk() throws IOException {
        char[] chars = new char[CHUNK + 1];
        int count = reader.read(chars, 0, CHUNK);
        if (count > 0 && Character.isHighSurrogate(chars[count - 1])) {
          chars[count++] = (char) reader.read();
        }
        return count < 0 ? null : new String(chars, 0, count).getBytes(to);
      }
    };
  }
}
