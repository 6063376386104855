package dev.mailmend.job.transfer;

import dev.mailmend.job.restore.MendingHistory;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.content.ContentId;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The forms that a local source's messages had before they were mended in place. */
final class SourceHistory implements Closeable {
  private final @Nullable Path record;
  private @Nullable MendingHistory history;

  SourceHistory(Location source) throws IOException {
    Path beside =
        source instanceof Location.Local
            ? StateDirectory.standard(source, source, Map.of()).changes()
            : null;
    this.record =
        beside != null && Files.isRegularFile(beside) && Files.isReadable(beside) ? beside : null;
  }

  List<ContentId> earlierForms(Mail mail) throws IOException {
    if (record == null) {
      return List.of();
    }
    synchronized (this) {
      if (history == null) {
        history = new MendingHistory();
        history.add(record);
      }
      List<ContentId> forms = new ArrayList<>();
      history.forEachEarlierForm(
          mail.folder().name(),
          mail.entry().id(),
          mail.content(),
          form -> forms.add(ContentId.of(form)));
      return forms;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (history != null) {
      history.close();
    }
  }
}
