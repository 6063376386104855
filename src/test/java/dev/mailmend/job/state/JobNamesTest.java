package dev.mailmend.job.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.job.transfer.TransferSettings;
import dev.mailmend.store.Folder;
import dev.mailmend.store.content.Digests;
import dev.mailmend.store.imap.Fixtures;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobNamesTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "mail.example.org, Mail.Example.ORG, true",
    "mail.example.org, mail.example.org., true",
    "Mail.example.org., mail.example.org:993, true",
    "[2001:DB8::1], [2001:db8:0:0::0001], true",
    "mail.example.org, mail.example.org:1993, false",
    "mail.example.org, imap.example.org, false"
  })
  void spellingsOfOneServerAreOneJob(String host, String other, boolean same) throws IOException {
    assertThat(settings(host).state().equals(settings(other).state())).isEqualTo(same);
    assertThat(settings(host).job().normal().equals(settings(other).job().normal()))
        .isEqualTo(same);
  }

  /** The directory and the job's name are made here as the first release made them. */
  @ParameterizedTest
  @CsvSource({
    "Mail.Example.org, Mail.Example.org",
    "Mail.Example.org, mail.example.org.",
    "Mail.Example.org., Mail.Example.org.",
    "mail.example.org., MAIL.example.org",
    "2001:DB8::1, [2001:DB8::1]"
  })
  void stateOfTheFirstReleaseIsFound(String then, String now) throws IOException {
    String from = "IMAP old " + then.toLowerCase(Locale.ROOT) + " 993/";
    String to = from.replace("old", "new");
    String name = "new@" + then.replace(':', '_') + "-" + Digests.label(from + "\n" + to);
    StateDirectory state = new StateDirectory(dir.resolve("mailmend").resolve(name));
    state.create();
    try (Ledger ledger = Ledger.open(state.ledger(), new JobNames(List.of(from + " > " + to)))) {
      ledger.target(Folder.TOP, "INBOX").folder(Folder.TOP, false).commit();
    }

    assertThat(settings(now).state()).isEqualTo(state);
    assertThat(settings(now).knownPlaces().wentTo(Folder.TOP, "INBOX")).isTrue();
  }

  private TransferSettings settings(String host) throws IOException {
    Map<String, String> variables = Map.of("XDG_STATE_HOME", dir.toString());
    StoreAccess to = new StoreAccess(Locations.source("imaps://new@" + host), Fixtures.PASSWORD);
    return TransferSettings.of(
        Locations.source("imaps://old@" + host), to, null, null, null, false, 1, variables);
  }
}
