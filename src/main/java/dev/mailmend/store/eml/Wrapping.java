package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import dev.mailmend.store.disk.TextForm;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** What a file holds around its message, and how to put that back. */
final class Wrapping {
  private static final byte[] NOTHING = {};
  static final Wrapping NONE = new Wrapping(TextForm.PLAIN, NOTHING, 0, null, false);

  private final TextForm form;
  private final byte[] top;
  private final byte @Nullable [] propertyList;
  private final boolean gzip;

  /** By how much an .emlx counts too much. It stays so, since restoring must give the same file. */
  private final long lengthError;

  private Wrapping(
      TextForm form, byte[] top, long lengthError, byte @Nullable [] propertyList, boolean gzip) {
    this.form = form;
    this.top = top;
    this.lengthError = lengthError;
    this.gzip = gzip;
    this.propertyList = propertyList;
  }

  /** The top is a byte-order mark, blank lines and a From_ line, as far as the file has them. */
  static Wrapping text(TextForm form, byte[] top) {
    return form == TextForm.PLAIN && top.length == 0
        ? NONE
        : new Wrapping(form, top, 0, null, false);
  }

  /** Apple Mail's form: a line with the message's length, the message, and a property list. */
  static Wrapping emlx(byte[] lengthLine, long lengthError, byte[] propertyList) {
    return new Wrapping(TextForm.PLAIN, lengthLine, lengthError, propertyList, false);
  }

  Wrapping gzipped() {
    return new Wrapping(form, top, lengthError, propertyList, true);
  }

  /** The flags that the file keeps beside its message. */
  Flags flags() {
    return propertyList == null
        ? Flags.NONE
        : Emlx.flags(new String(propertyList, StandardCharsets.ISO_8859_1));
  }

  void write(Content message, OutputStream out) throws IOException {
    if (gzip) {
      Gzip.pack(plain -> writePlain(message, plain), out);
    } else {
      writePlain(message, out);
    }
  }

  private void writePlain(Content message, OutputStream out) throws IOException {
    if (propertyList == null) {
      form.save(
          plain -> {
            plain.write(top);
            message.writeTo(plain);
          },
          out);
    } else {
      out.write(lengthLine(Math.max(0, message.size() + lengthError)));
      message.writeTo(out);
      out.write(propertyList);
    }
  }

  /** Apple Mail pads the number with spaces to ten characters; some other programs do not. */
  private byte[] lengthLine(long length) {
    String old = new String(top, US_ASCII);
    String lineEnd = old.endsWith("\r\n") ? "\r\n" : "\n";
    String number = Long.toString(length);
    String padding =
        old.contains(" ")
            ? " ".repeat(Math.max(0, old.length() - lineEnd.length() - number.length()))
            : "";
    return (number + padding + lineEnd).getBytes(US_ASCII);
  }
}
