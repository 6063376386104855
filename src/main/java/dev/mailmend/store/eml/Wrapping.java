package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.US_ASCII;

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
  static final Wrapping NONE = new Wrapping(TextForm.PLAIN, NOTHING, null);

  private final TextForm form;
  private final byte[] top;
  private final byte @Nullable [] propertyList;

  private Wrapping(TextForm form, byte[] top, byte @Nullable [] propertyList) {
    this.form = form;
    this.top = top;
    this.propertyList = propertyList;
  }

  /** The top is a byte-order mark, blank lines and a From_ line, as far as the file has them. */
  static Wrapping text(TextForm form, byte[] top) {
    return form == TextForm.PLAIN && top.length == 0 ? NONE : new Wrapping(form, top, null);
  }

  /** Apple Mail's form: a line with the message's length, the message, and a property list. */
  static Wrapping emlx(byte[] lengthLine, byte[] propertyList) {
    return new Wrapping(TextForm.PLAIN, lengthLine, propertyList);
  }

  /** The flags that the file keeps beside its message. */
  Flags flags() {
    return propertyList == null
        ? Flags.NONE
        : Emlx.flags(new String(propertyList, StandardCharsets.ISO_8859_1));
  }

  void write(Content message, OutputStream out) throws IOException {
    if (propertyList == null) {
      form.save(
          plain -> {
            plain.write(top);
            message.writeTo(plain);
          },
          out);
    } else {
      out.write(lengthLine(message.size()));
      message.writeTo(out);
      out.write(propertyList);
    }
  }

  /** Apple Mail pads the number with spaces to ten characters; some other programs do not. */
  private byte[] lengthLine(long length) {
    String old = new String(top, US_ASCII);
    String number = Long.toString(length);
    String padding =
        old.contains(" ") ? " ".repeat(Math.max(0, old.length() - 1 - number.length())) : "";
    return (number + padding + "\n").getBytes(US_ASCII);
  }
}
