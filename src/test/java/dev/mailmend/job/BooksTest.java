package dev.mailmend.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.SelectionOptions;
import dev.mailmend.job.summary.Note;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import dev.mailmend.store.local.Format;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BooksTest {
  private static final Location HERE = Format.MAILDIR.at(Path.of("in"));

  @ParameterizedTest
  @CsvSource({"3, 0", "5, 2", "2, 1"})
  void setsTheStoresCountAgainstWhatItShowed(int count, int gap) throws IOException {
    Summary summary = run(new Shown(count, "1", "2", "3"), List.of());
    assertThat(summary.total().counted()).isEqualTo(count);
    assertThat(summary.total().unaccounted()).isEqualTo(gap);
    assertThat(summary.failures()).isEqualTo(gap == 0 ? 0 : 1);
    assertThat(summary.notes())
        .map(Note::kind)
        .containsExactlyElementsOf(gap == 0 ? List.of() : List.of(Note.Kind.UNACCOUNTED));
  }

  @Test
  void anUnreadableMessageIsAccountedForAndFailsTheJob() throws IOException {
    Summary summary = run(new Shown(3, "1", "bad", "3"), List.of());
    assertThat(summary.total().delivered()).isEqualTo(2);
    assertThat(summary.notes()).map(Note::line).containsExactly("unreadable: INBOX bad: broken");
  }

  @Test
  void skipLeavesOutEvenAnUnreadableMessageAndNamesASlip() throws IOException {
    Summary summary =
        run(new Shown(3, "1", "bad", "a:b"), List.of("inbox:bad", "INBOX:a:b", "Sent:1"));
    assertThat(summary.total().leftOut()).isEqualTo(2);
    assertThat(summary.failures()).isZero();
    assertThat(summary.notes())
        .map(Note::text)
        .containsExactly("--skip Sent:1 names no message of the source");
  }

  @Test
  void aFolderThatStaysLockedDoesNotHoldUpTheOthers() throws IOException {
    Source source =
        new Shown(1, "1") {
          @Override
          public List<Folder> folders() {
            return List.of(Folder.of(List.of("Locked")), Folder.TOP);
          }

          @Override
          public long read(Folder folder, Visitor visitor) throws IOException {
            if (!folder.path().isEmpty()) {
              throw new StoreException(StoreException.Kind.TEMPORARY, "it is locked");
            }
            return super.read(folder, visitor);
          }
        };
    JobResult result = result(source, List.of());
    assertThat(result.failure().kind()).isEqualTo(StoreException.Kind.TEMPORARY);
    assertThat(result.summary().total().delivered()).isEqualTo(1);
    assertThat(result.summary().notes())
        .map(Note::line)
        .containsExactly("folder failed: Locked: it is locked");
  }

  private static Summary run(Source source, List<String> skips) throws IOException {
    JobResult result = result(source, skips);
    assertThat(result.failure()).isNull();
    return result.summary();
  }

  private static JobResult result(Source source, List<String> skips) throws IOException {
    OptionValues options = OptionValues.NONE;
    for (String skip : skips) {
      options = options.with(SelectionOptions.SKIP, skip);
    }
    Selection selection = SelectionOptions.selection(options);
    return JobRoute.run(
        new Job(
            HERE,
            source,
            new CountingDestination(HERE),
            selection,
            new Pacing(1, 0, 0, 0, 0, null)),
        null);
  }

  /** A store whose count need not match the messages that it shows. */
  private static class Shown implements Source {
    private final int count;
    private final List<String> ids;

    Shown(int count, String... ids) {
      this.count = count;
      this.ids = List.of(ids);
    }

    @Override
    public List<Folder> folders() {
      return List.of(Folder.TOP);
    }

    @Override
    public long read(Folder folder, Visitor visitor) throws IOException {
      for (String id : ids) {
        Entry entry = new Entry(id, id, 0, Flags.NONE, null);
        if (id.equals("bad")) {
          visitor.unreadable(id, "broken");
        } else if (visitor.wants(entry)) {
          visitor.accept(new Mail(folder, entry, Content.of(new byte[0]), null, null));
        }
      }
      return count;
    }

    @Override
    public void close() {}
  }
}
