package dev.mailmend.store.mbox.format;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.Checksums;
import dev.mailmend.store.status.StoreFields;

/**
 * What a rerun knows an mbox's message by: its length and two checksums, without the fields that
 * mail programs rewrite. Ledgers hold it, so it never changes.
 */
public final class EntryKey extends BulkOutputStream {
  private final Checksums sums = new Checksums();

  /** Takes the header as far as its last field that does not count, and returns how far that is. */
  public int writeHeader(StoreFields fields) {
    int done = 0;
    for (StoreFields.Field field : fields.all()) {
      if (field.isOutsideKey()) {
        write(fields.head(), done, field.start() - done);
        done = field.end();
      }
    }
    return done;
  }

  @Override
  public void write(byte[] bytes, int offset, int count) {
    sums.write(bytes, offset, count);
  }

  @Override
  public String toString() {
    return Long.toHexString(sums.value()) + "-" + sums.length();
  }
}
