package dev.mailmend.job;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.store.Content;
import dev.mailmend.store.content.ContentId;
import dev.mailmend.store.content.Fingerprint;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * What the ledger and the change record know a message by, before and after mending. Each is worked
 * out once, by the first thread that asks.
 */
public final class MessageIdentity {
  private final Content original;
  private final Content mended;
  private volatile @Nullable ContentId originalId;
  private volatile @Nullable ContentId mendedId;
  private volatile @Nullable String fingerprint;

  public MessageIdentity(Content original) {
    this(original, original, null);
  }

  private MessageIdentity(Content original, Content mended, @Nullable ContentId originalId) {
    this.original = original;
    this.mended = mended;
    this.originalId = originalId;
  }

  /** Returns the identity of the same original with other bytes after mending. */
  public MessageIdentity mendedTo(Content content) {
    return content.equals(mended) ? this : new MessageIdentity(original, content, originalId);
  }

  /**
   * Opens the original for someone who reads it to its end anyway, which then gives its id without
   * a reading of its own.
   */
  public InputStream openOriginal() throws IOException {
    InputStream in = original.open();
    if (originalId != null) {
      return in;
    }
    ContentId.Builder builder = new ContentId.Builder();
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        if (count >= 0) {
          builder.write(into, offset, count);
        } else if (originalId == null) {
          originalId = builder.build();
        }
        return count;
      }

      @Override
      public void close() throws IOException {
        in.close();
      }
    };
  }

  public ContentId original() throws IOException {
    ContentId id = originalId;
    if (id == null) {
      originalId = id = ContentId.of(original);
    }
    return id;
  }

  public ContentId mended() throws IOException {
    ContentId id = mendedId;
    if (id == null) {
      mendedId = id = mended.equals(original) ? original() : ContentId.of(mended);
    }
    return id;
  }

  /**
   * Works out now what the ledger and the change record will ask for. A message that has changed is
   * read once for both its id and its fingerprint.
   */
  public void workOut() throws IOException {
    original();
    if (mended.equals(original) || fingerprint != null) {
      return;
    }
    ContentId.Builder id = new ContentId.Builder();
    Fingerprint.Builder print = new Fingerprint.Builder();
    mended.writeTo(
        new BulkOutputStream() {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            id.write(bytes, offset, length);
            print.write(bytes, offset, length);
          }
        });
    mendedId = id.build();
    fingerprint = print.build();
  }

  /** The {@link Fingerprint} of the mended message. */
  public String fingerprint() throws IOException {
    String known = fingerprint;
    if (known == null) {
      fingerprint = known = Fingerprint.of(mended);
    }
    return known;
  }
}
