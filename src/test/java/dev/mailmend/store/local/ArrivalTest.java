package dev.mailmend.store.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArrivalTest {
  private static final String DATE = "Date: Mon, 2 Feb 2009 12:00:00 +0000\n";
  private static final String RECEIVED =
      "Received: by c (no date)\nReceived: by a;\n Tue, 3 Feb 2009 12:00:00 +0000 (a; b)\nReceived: by b; 1 Feb 2009 12:00 +0000\n";

  @TempDir Path dir;

  /** A file without a time is one that was just copied. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      MBOX    | in | From - Tue Mar 03 2015 10:00:05 | true  | | 2015-03-03
      MBOX    | in | From a Tue, 3 Mar 2015 10:00 +0100 | true | | 2015-03-03
      MBOX    | in | From - Thu Jan 01 00:00:01 1970 | true  | | 2009-02-03
      MBOX    | in | From - Mon Jan 1 00:00:00 1965  | false | | 2009-02-02
      MBOX    | in | From a Mon Jan  1 00:00:00 1996 | false | | 2009-02-02
      MBOX    | in | From a Mon Sep 17 00:00:00 2001 | false | | 2009-02-02
      MBOX    | in | From a Sat Jan  1 10:00:00 4501 | false | | 2009-02-02
      MBOX    | in | From MAILER-DAEMON              | true  | | 2009-02-03
      EML     | in/a.eml | | true  |            | 2009-02-03
      EML     | in/a.eml | | false | 2020-01-05 | 2009-02-02
      EML     | in/a.eml | | false | 2009-02-03 | 2009-02-03
      EML     | in/a.eml | | false | 1970-01-01 | 2009-02-02
      EML     | in/a.eml | From a Tue Mar  3 10:00:05 2015 | true | | 2015-03-03
      MAILDIR | in/cur/1425376800.a:2, | | true |            | 2015-03-03
      MAILDIR | in/cur/1425376800.a:2, | | true | 2012-01-05 | 2012-01-05
      MAILDIR | in/cur/1425376800.a:2, | | true | 2020-01-05 | 2020-01-05
      MAILDIR | in/cur/1425376800.a:2, | | true | 1970-01-01 | 2015-03-03
      MAILDIR | in/cur/7.a:2,          | | true |            | 2009-02-03
      """)
  void takesTheBestEvidence(
      Format format, String name, String separator, boolean received, String modified, String day)
      throws IOException {
    Path file =
        Stores.file(
            dir,
            name,
            (separator == null ? "" : separator + "\n") + DATE + (received ? RECEIVED : ""));
    if (modified != null) {
      Files.setLastModifiedTime(file, FileTime.from(Instant.parse(modified + "T00:00:05Z")));
    }
    assertThat(Stores.read(format, dir.resolve("in")).mail.get(0).entry().arrival())
        .asString()
        .startsWith(day);
  }
}
