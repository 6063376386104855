package dev.mailmend.store.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.store.Location;
import dev.mailmend.store.local.Format;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocationsTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          imaps://ann@mail.example.org                 | imaps://ann@mail.example.org:993
          IMAP://ann@example.org@localhost:1143/       | imap://ann@example.org@localhost:1143
          imap://ann+x%40example.org@localhost/A b/50% | imap://ann+x@example.org@localhost:143/A b/50%
          imap://ann@localhost:1143/from bob@home      | imap://ann@localhost:1143/from bob@home
          imap://ann@localhost/Re: bob@home            | imap://ann@localhost:143/Re: bob@home
          imap://ann@[::1]/[Gmail]/All Mail            | imap://ann@[::1]:143/[Gmail]/All Mail
          smtps://localhost                            | smtps://localhost:465
          lmtp://127.0.0.1:2424                        | lmtp://127.0.0.1:2424
          lmtp+unix:/run/dovecot/lmtp                  | lmtp+unix:/run/dovecot/lmtp
          SMTP+unix:///run/a b                         | smtp+unix:/run/a b
          ./lmpt:host                                  | eml:./lmpt:host
          imap/absent                                  | eml:imap/absent
          2024-01-01T10:30.mbox                        | mbox:2024-01-01T10:30.mbox
          Maildir:new place                            | maildir:new place
          mbox:///absent/a                             | mbox:/absent/a
          absent.MBOX                                  | mbox:absent.MBOX
          absent.mbox.gz                               | mbox:absent.mbox.gz
          outmbox                                      | eml:outmbox
          absent/Maildir                               | maildir:absent/Maildir
          absent                                       | eml:absent
          """)
  void readsWhatUsersType(String typed, String meant) throws IOException {
    assertThat(Locations.destination(typed, Format.EML.at(Path.of("in")))).hasToString(meant);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          imap://ann:hunter2@localhost             | must not stand
          imap://ann@example.org:hunter2@localhost | must not stand
          imap://ann:hun/ter2@localhost            | must not stand
          imap://ann@localhost:99999               | expected imap://user@host
          imap:ann@localhost                       | two slashes
          smtp://localhost/folder                  | expected smtp://[user@]host
          eml:                                     | empty
          """)
  void namesWhatIsWrong(String typed, String cause) {
    assertThatThrownBy(() -> Locations.source(typed))
        .hasMessageContaining(cause)
        .message()
        .doesNotContain("ter2");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lmpt://localhost            | did you mean lmtp://?
          lmpt:24                     | did you mean lmtp://?
          lmtp+unx:/run/lmtp          | did you mean lmtp+unix:?
          lmtp-unix:/run/lmtp         | did you mean lmtp+unix:?
          lmtp+unix/run/lmtp          | did you mean lmtp+unix:?
          lmtp:unix:private/lmtp      | did you mean lmtp+unix:PATH?
          lmtp:///run/dovecot/lmtp    | did you mean lmtp+unix:PATH?
          smtp:host                   | did you mean smtp://host?
          imap:/                      | did you mean imap://user@host?
          imaps//ann@host             | did you mean imaps://?
          smtp;//host                 | did you mean smtp://?
          ' imaps://ann:hunter2@host' | did you mean imaps://?
          imap4:ann@host              | did you mean imap://?
          mialdir:new                 | did you mean maildir:?
          unix:/run/lmtp              | smtp+unix:, lmtp+unix:
          s3://bucket                 | use imap://
          """)
  void aMistypedSchemeIsNeverANewStore(String typed, String advice) {
    assertThatThrownBy(() -> Locations.destination(typed, null))
        .hasMessageContaining(advice)
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> Locations.explicit(typed)).hasMessageContaining(advice);
  }

  @Test
  void theNamesOfLoopbackAreOneHost() throws IOException {
    Location account = Locations.source("imap://ann@127.0.0.1");
    Location folder = Locations.source("imap://ann@LocalHost/Copy");

    assertThatThrownBy(() -> Locations.requireApart(account, folder))
        .hasMessageContaining("inside");
  }
}
