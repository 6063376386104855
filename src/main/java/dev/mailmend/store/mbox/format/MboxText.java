package dev.mailmend.store.mbox.format;

import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.TextForm;
import java.io.IOException;
import java.io.InputStream;

/** How an mbox's text lies in its file. Offsets in an mbox always count the plain text. */
public record MboxText(boolean gzip, TextForm form) {

  /**
   * The form that unpacked bytes are in. The first line decides, since a body may hold any bytes.
   */
  static TextForm formOf(byte[] head) {
    if (!FromLine.startsText(head)) {
      return TextForm.PLAIN;
    } else if (FileSignatures.utf16(head) != null) {
      return TextForm.of(head);
    }
    int end = FileSignatures.textStart(head);
    while (end < head.length && head[end] != '\r' && head[end] != '\n') {
      end++;
    }
    while (end < head.length && head[end] == '\r') {
      end++;
    }
    return end < head.length && head[end] != '\n' ? TextForm.CR_LINES : TextForm.PLAIN;
  }

  /** The plain text of the file's bytes. */
  public InputStream load(InputStream file) throws IOException {
    return form.load(gzip ? Gzip.unpack(file) : file);
  }
}
