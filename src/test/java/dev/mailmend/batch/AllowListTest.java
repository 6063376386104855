package dev.mailmend.batch;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hosts are only compared as text. In the tables, ~ stands for the test's directory. */
class AllowListTest {
  private Path dir;
  private AllowList allowed;

  @BeforeEach
  void makeTree(@TempDir Path temporary) throws IOException {
    dir = temporary.toRealPath();
    for (String name : List.of("mail/ann", "mail/bob", "mail/eve", "secrets", "other")) {
      Files.createDirectories(dir.resolve(name));
    }
    Files.createSymbolicLink(dir.resolve("mail/alias"), dir.resolve("mail/ann"));
    Files.createSymbolicLink(dir.resolve("mail/door"), dir.resolve("other"));
    Files.createSymbolicLink(dir.resolve("mail/dangling"), dir.resolve("other/new"));
    Files.createSymbolicLink(dir.resolve("mail/bob/.Shared"), dir.resolve("other"));
    Files.createSymbolicLink(dir.resolve("mail/eve/.Bob"), dir.resolve("mail/bob"));
    Files.createSymbolicLink(dir.resolve("secrets/door"), dir.resolve("other"));
    allowed =
        new AllowList(
            List.of("one:993", "*.Two"),
            List.of(dir.resolve("mail")),
            List.of(dir.resolve("secrets")),
            List.of("SECRET_*"),
            Set.of("profile", "changes", "source-password-command"));
  }

  @ParameterizedTest
  @CsvSource({
    "imaps://ann@ONE,        profile=utf8",
    "imap://ann@a.two:1143,  source-password-env=SECRET_ANN",
    "maildir:~mail/alias,    dest-token-file=~secrets/ann",
    "~mail/new/deep,         changes=~mail/changes"
  })
  void takes(String location, String option) {
    assertThatCode(() -> allowed.check(job(location, option))).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource({
    "imap://ann@one,           profile=utf8,                        allow-host",
    "imaps://one@three,        profile=utf8,                        allow-host",
    "imap://ann@atwo,          profile=utf8,                        allow-host",
    "~other,                   profile=utf8,                        allow-dir",
    "~mail,                    profile=utf8,                        allow-dir",
    "~mail/.,                  profile=utf8,                        allow-dir",
    "~mail2/ann,               profile=utf8,                        allow-dir",
    "~secrets/ann,             profile=utf8,                        allow-dir",
    "~mail/door/new,           profile=utf8,                        allow-dir",
    "~mail/dangling,           profile=utf8,                        allow-dir",
    "maildir:~mail/bob,        profile=utf8,                        .Shared",
    "maildir:~mail/eve,        profile=utf8,                        .Shared",
    "~mail/new/../door/x,      profile=utf8,                        without ..",
    "mail/ann,                 profile=utf8,                        absolute",
    "~mail/ann,                changes=~other/changes,              allow-dir",
    "~mail/ann,                dest-password-file=~mail/ann/x,      allow-secret-dir",
    "~mail/ann,                dest-password-file=~secrets/door/x,  allow-secret-dir",
    "~mail/ann,                dest-password-env=HOME,              allow-secret-env",
    "~mail/ann,                allow-plaintext=true,                allow-option",
    "~mail/ann,                trace=~mail/trace,                   allow-option",
    "~mail/ann,                source-password-command=true,        runs no command"
  })
  void refusesOnEitherSide(String location, String option, String reason) {
    JobSpec job = job(location, option);
    JobSpec turned = new JobSpec(1, "", job.dest(), job.source(), job.options());
    assertThatThrownBy(() -> allowed.check(job)).hasMessageContaining(reason);
    assertThatThrownBy(() -> allowed.check(turned)).hasMessageContaining(reason);
  }

  private JobSpec job(String location, String option) {
    JobSpec.Setting setting = JobSpec.Setting.of(option.replace("~", dir + "/"));
    return new JobSpec(1, "", location.replace("~", dir + "/"), dir + "/mail/x", List.of(setting));
  }
}
