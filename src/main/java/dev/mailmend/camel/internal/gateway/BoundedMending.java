package dev.mailmend.camel.internal.gateway;

import dev.mailmend.job.HeaderMemory;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;

/** Mends messages within the size of field that the next hop keeps whole. */
final class BoundedMending {
  private final long maxField;

  /** A field is, or would become, larger than the next hop keeps. */
  static final class FieldTooLarge extends IOException {
    FieldTooLarge(String verb, long limit) {
      super("a field " + verb + " over " + limit + " bytes (--max-field-size)");
    }
  }

  BoundedMending(long maxField) {
    this.maxField = maxField;
  }

  Mending mend(Mending message, Mender mender) throws IOException {
    if (message.content().size() > maxField) {
      scan(message.content());
    }
    Mending mended = message.then(mender);
    if (mended.largestField() > maxField) {
      throw new FieldTooLarge("would grow to", maxField);
    }
    return mended;
  }

  /** Looks at the size of each field, and decodes none. */
  private void scan(Content content) throws IOException {
    try (HeaderMemory memory = new HeaderMemory(content.size());
        InputStream in = memory.watch(content.open())) {
      for (MimeScanner scanner = new MimeScanner(in); scanner.advance(); memory.passed()) {
        MimeEntity entity = scanner.entity();
        for (int field = 0; entity != null && field < entity.header().size(); field++) {
          if (entity.header().end(field) - entity.header().start(field) > maxField) {
            throw new FieldTooLarge("is", maxField);
          }
        }
      }
    }
  }
}
