package dev.mailmend.camel.internal.gateway;

import dev.mailmend.io.BulkInputStream;
import dev.mailmend.io.MemoryBudget;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;

/**
 * Mends the messages of all connections within one memory budget, and within the size of field that
 * the next hop keeps whole. Memory is held only while mending, never while the next hop answers.
 */
final class BoundedMending {
  private static final long MAX_BUDGET = 192 << 20;

  /** Decoding a field takes up to so many times its size, and scanning a header so many. */
  private static final int FIELD_COST = 110;

  private static final int HEADER_COST = 8;

  /** Nearly every header is smaller, however large its message. */
  private static final int USUAL_HEADER = 512 << 10;

  private static final int LARGEST_HEADER = 8 << 20;

  private final MemoryBudget budget =
      new MemoryBudget(Math.min(MAX_BUDGET, Runtime.getRuntime().maxMemory() / 2));
  private final long maxField;

  /** A field is, or would become, larger than the next hop keeps. */
  static final class FieldTooLarge extends IOException {
    FieldTooLarge(String verb, long limit) {
      super("a field " + verb + " over " + limit + " bytes (--max-field-size)");
    }
  }

  /** A header needs more memory than was taken for it. */
  private static final class UnusualHeader extends IOException {}

  BoundedMending(long maxField) {
    this.maxField = maxField;
  }

  Mending mend(Mending message, Mender mender) throws IOException {
    try {
      return mend(message, mender, USUAL_HEADER);
    } catch (UnusualHeader e) {
      return mend(message, mender, Integer.MAX_VALUE);
    }
  }

  private Mending mend(Mending message, Mender mender, int maxHeader) throws IOException {
    long size = message.content().size();
    long header = Math.min(size, Math.min(maxHeader, LARGEST_HEADER));
    try (var lease = budget.take(HEADER_COST * header + FIELD_COST * Math.min(header, maxField))) {
      if (size > Math.min(maxField, maxHeader)) {
        scan(message.content(), maxHeader);
      }
      Mending mended = message.then(mender);
      if (mended.content().size() > maxField) {
        mended.forEachFinding(
            finding -> {
              byte[] after = finding.after();
              if (after != null && after.length > maxField) {
                throw new FieldTooLarge("would grow to", maxField);
              }
            });
      }
      return mended;
    }
  }

  /** Looks at the size of each field, and decodes none. */
  private void scan(Content content, int maxHeader) throws IOException {
    try (MeteredStream in = new MeteredStream(content.open())) {
      MimeScanner scanner = new MimeScanner(in);
      for (in.allowance = maxHeader; scanner.advance(); in.allowance = maxHeader) {
        MimeEntity entity = scanner.entity();
        for (int field = 0; entity != null && field < entity.header().size(); field++) {
          if (entity.header().end(field) - entity.header().start(field) > maxField) {
            throw new FieldTooLarge("is", maxField);
          }
        }
      }
    }
  }

  /** The scanner keeps all that it reads for one header, so its reading is what must be limited. */
  private static final class MeteredStream extends BulkInputStream {
    private final InputStream in;
    private long allowance;

    MeteredStream(InputStream in) {
      this.in = in;
    }

    @Override
    protected int readSome(byte[] bytes, int offset, int length) throws IOException {
      if (allowance < 0) {
        throw new UnusualHeader();
      }
      int count = in.read(bytes, offset, length);
      allowance -= count;
      return count;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
