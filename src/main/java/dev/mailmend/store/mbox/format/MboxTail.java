package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import java.io.IOException;
import java.io.OutputStream;

/** How an mbox ends, which decides what must come before the next entry. */
public final class MboxTail {
  private long entries;

  /** The last three bytes, the latest lowest; 0 while there is no entry. */
  private int last;

  /** Reads the mbox to its end. */
  public static MboxTail of(MboxScanner scanner) throws IOException {
    MboxTail tail = new MboxTail();
    while (scanner.next() != null) {
      tail.entries++;
    }
    if (tail.entries > 0) {
      tail.follow(scanner.bytes().copy(scanner.position() - 3, scanner.position()), 0, 3);
    }
    return tail;
  }

  /** Writes the entry, set off from the one before. */
  public Outcome append(Mail mail, boolean emptyFile, OutputStream file) throws IOException {
    OutputStream out = following(file);
    MboxOrigin origin = mail.origin() instanceof MboxOrigin o ? o : null;
    if (entries > 0) {
      close(origin == null || origin.afterBlank(), out);
    } else if (origin != null && emptyFile) {
      out.write(origin.preamble().getBytes(ISO_8859_1));
    }
    EntryFormat.write(mail, out);
    if (origin == null) {
      close(false, out);
      out.write('\n');
    }
    return new Outcome.Stored(Long.toString(++entries));
  }

  private void close(boolean blankLine, OutputStream out) throws IOException {
    if ((last & 0xFF) != '\n') {
      out.write('\n');
    }
    if (blankLine && (last & 0xFFFF) != 0x0A0A && (last & 0xFFFFFF) != 0x0A0D0A) {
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
      last = last << 8 | (bytes[i] & 0xFF);
    }
  }
}
