package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.content.RangeEdit;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.TextForm;
import dev.mailmend.store.mbox.format.MboxOrigin.Gap;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How an mbox ends, which decides what must come before the next entry. */
public final class MboxTail {
  private static final int HAS_ENTRY = 1 << 24;

  private long entries;

  /**
   * The last three bytes, the latest lowest, under {@link #HAS_ENTRY}; 0 while there is no entry.
   */
  private int last;

  /** Null while the file is empty, and the first message decides. */
  private @Nullable TextForm form;

  /** The end of a plain mbox, which can take an entry straight from the file that it lies in. */
  public abstract static class Output extends BulkOutputStream {
    /**
     * Takes the entry as if its bytes were written, though it may read them later.
     *
     * @param messageStart the place in the file from which the edits' offsets count
     */
    public abstract void copy(EntryRange entry, long messageStart, List<RangeEdit> edits)
        throws IOException;
  }

  /** Reads the mbox to its end, and shows each entry. */
  public static MboxTail of(MboxScanner scanner, Consumer<MboxScanner.Found> entries)
      throws IOException {
    MboxTail tail = new MboxTail();
    for (MboxScanner.Found found = scanner.next(); found != null; found = scanner.next()) {
      entries.accept(found);
      tail.entries++;
    }
    long end = scanner.position();
    byte[] ending = scanner.bytes().copy(Math.max(0, end - 3), end);
    if (FileSignatures.textStart(ending) < end) {
      tail.follow(ending, 0, ending.length);
    }
    tail.form = end == 0 ? null : scanner.text().form();
    return tail;
  }

  /** Writes the entry, set off from the one before. */
  public Outcome append(Mail mail, OutputStream file) throws IOException {
    MboxOrigin origin = mail.origin() instanceof MboxOrigin o ? o : null;
    TextForm wanted = form != null ? form : origin != null ? origin.form() : TextForm.PLAIN;
    if (wanted != TextForm.PLAIN && !fits(mail, wanted)) {
      return new Outcome.Refused("the mbox is saved as UTF-16, and this message is not UTF-8");
    }
    OutputStream out = following(wanted.saving(file));
    if (last != 0) {
      close(origin == null ? Gap.BLANK_LINE : origin.gap(), out);
    } else if (origin != null && form == null) {
      out.write(origin.preamble().getBytes(ISO_8859_1));
    }
    form = wanted;
    if (origin != null && origin.separator().isEmpty()) {
      out.write(EntryFormat.separator(mail));
    }
    if (wanted != TextForm.PLAIN || !(file instanceof Output plain && copy(mail, plain))) {
      EntryFormat.write(mail, out);
    }
    if (origin == null) {
      close(Gap.LINE_END, out);
      out.write('\n');
    }
    return new Outcome.Stored(Long.toString(++entries));
  }

  /** Copies mail that lies in a file with this very framing, and tells whether it does. */
  private boolean copy(Mail mail, Output out) throws IOException {
    if (mail.content() instanceof EntryContent entry
        && mail.origin() instanceof MboxOrigin origin) {
      EntryRange range = entry.range();
      if (range != null && range.start() == origin.start()) {
        out.copy(range, origin.messageStart(), entry.edits());
        last = HAS_ENTRY | range.ending();
        return true;
      }
    }
    return false;
  }

  private static boolean fits(Mail mail, TextForm form) throws IOException {
    try {
      form.save(out -> EntryFormat.write(mail, out), OutputStream.nullOutputStream());
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  private void close(Gap gap, OutputStream out) throws IOException {
    if (gap != Gap.NONE && (last & 0xFF) != '\n') {
      out.write('\n');
    }
    if (gap == Gap.BLANK_LINE && (last & 0xFFFF) != 0x0A0A && (last & 0xFFFFFF) != 0x0A0D0A) {
      out.write('\n');
    }
  }

  private OutputStream following(OutputStream out) {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
        follow(bytes, offset, offset + length);
      }
    };
  }

  private void follow(byte[] bytes, int from, int to) {
    for (int i = Math.max(from, to - 3); i < to; i++) {
      last = HAS_ENTRY | (last & 0xFFFF) << 8 | (bytes[i] & 0xFF);
    }
  }
}
