package dev.mailmend.mend.internal.field;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.internal.syntax.TextBuilder;
import dev.mailmend.mend.FieldBytes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The two ways in which a field is held in memory: as an array, or if it is long as packed text.
 */
public final class HeldFields {
  public static final FieldBytes EMPTY = of(new byte[0]);

  private static final int STEP = 32 << 10;

  private HeldFields() {}

  @SuppressWarnings("ArrayRecordComponent")
  private record InArray(byte[] array) implements FieldBytes {
    @Override
    public int length() {
      return array.length;
    }

    @Override
    public void copyTo(int from, byte[] into, int offset, int count) {
      System.arraycopy(array, from, into, offset, count);
    }
  }

  private record InText(CharSequence text) implements FieldBytes {
    @Override
    public int length() {
      return text.length();
    }

    @Override
    @SuppressWarnings("deprecation") // The method is exact for one character to each byte.
    public void copyTo(int from, byte[] into, int offset, int count) {
      for (int done = 0; done < count; done += STEP) {
        int step = Math.min(STEP, count - done);
        text.subSequence(from + done, from + done + step)
            .toString()
            .getBytes(0, step, into, offset + done);
      }
    }
  }

  /** Takes an array that will not change. */
  public static FieldBytes of(byte[] array) {
    return new InArray(array);
  }

  /** Takes a text with one character for each byte. */
  public static FieldBytes of(CharSequence text) {
    return new InText(text);
  }

  /** Returns the whole field as an array, which must not be written to. */
  public static byte[] array(FieldBytes field) {
    return field instanceof InArray held ? held.array : field.copy(0, field.length());
  }

  /** Returns the field with one character for each byte. A long one is packed. */
  public static CharSequence text(FieldBytes field) {
    if (field instanceof InText held) {
      return held.text;
    }
    TextBuilder text = new TextBuilder(field.length());
    for (int at = 0; at < field.length(); at += STEP) {
      text.append(new String(field.copy(at, Math.min(at + STEP, field.length())), ISO_8859_1));
    }
    return text.text();
  }

  /** Writes a field from an index on. */
  public static void write(FieldBytes field, int from, OutputStream out) throws IOException {
    if (field instanceof InArray held && held.length() <= STEP) {
      out.write(held.array, from, held.length() - from);
      return;
    }
    for (int at = from; at < field.length(); at += STEP) {
      out.write(field.copy(at, Math.min(at + STEP, field.length())));
    }
  }

  /** Tells whether two fields have the same bytes, or both are null. */
  @SuppressWarnings("ReferenceEquality") // It spares a long field the comparison with itself.
  public static boolean same(@Nullable FieldBytes one, @Nullable FieldBytes other) {
    if (one == other || one == null || other == null || one.length() != other.length()) {
      return one == other;
    } else if (one instanceof InArray first && other instanceof InArray second) {
      return Arrays.equals(first.array, second.array);
    }
    for (int at = 0; at < one.length(); at += STEP) {
      int end = Math.min(at + STEP, one.length());
      if (!Arrays.equals(one.copy(at, end), other.copy(at, end))) {
        return false;
      }
    }
    return true;
  }
}
