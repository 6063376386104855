package dev.mailmend.cli;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.job.state.JobNames;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.apache.camel.util.FileUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RerunTest {
  @TempDir Path dir;
  private Path in;
  private Path out;
  private Path ledger;

  @BeforeEach
  void paths() {
    in = dir.resolve("in");
    out = dir.resolve("out");
    ledger = dir.resolve("out.mailmend/ledger.db");
  }

  @ParameterizedTest
  @EnumSource
  void copiesOnlyWhatIsNewAndTwinsTwice(Format format) throws IOException {
    mbox(in, 1, 1, 2);
    run(format);
    mbox(in, 2, 1, 3, 1, 1);

    assertThat(run(format)).containsPattern("delivered +2\n").containsPattern("already there +3\n");
    assertThat(texts(format))
        .containsExactlyInAnyOrder(mended(1), mended(1), mended(1), mended(2), mended(3));
  }

  @ParameterizedTest
  @EnumSource
  void comparesWithTheDestinationWhenTheLedgerIsLost(Format format) throws IOException {
    mbox(in, 1, 1, 2);
    run(format);
    Files.delete(ledger);
    mbox(in, 1, 1, 2, 1);

    assertThat(run(format)).containsPattern("delivered +1\n");
    assertThat(texts(format)).containsExactlyInAnyOrder(mended(1), mended(1), mended(1), mended(2));
  }

  @ParameterizedTest
  @EnumSource
  void copiesAgainWhenTheDestinationIsGone(Format format) throws IOException {
    mbox(in, 1, 2);
    run(format);
    FileUtil.removeDir(out.toFile());

    run(format);
    assertThat(texts(format)).containsExactlyInAnyOrder(mended(1), mended(2));
  }

  @Test
  void mailDeletedAtTheDestinationComesBackOnlyWithRecopy() throws IOException {
    file(in, "1.eml", faulty(1));
    file(in, "2.eml", faulty(2));
    run(Format.EML);
    Files.delete(out.resolve("1.eml"));

    run(Format.EML);
    assertThat(texts(Format.EML)).containsExactly(mended(2));
    run(Format.EML, "--recopy");
    assertThat(texts(Format.EML)).containsExactlyInAnyOrder(mended(1), mended(2));
  }

  @Test
  void bringsChangedFlagsOverAndKeepsThoseSetAtTheDestination() throws IOException {
    Path message = file(in, "cur/1.a:2,F", faulty(1));
    run(Format.MAILDIR);
    Path copy =
        out.resolve(
            Stores.tree(out).keySet().stream()
                .filter(name -> name.startsWith("cur/"))
                .findFirst()
                .orElseThrow());
    Files.move(copy, Path.of(copy + "R"));
    Files.move(message, message.resolveSibling("1.a:2,S"));

    assertThat(run(Format.MAILDIR)).containsPattern("flags updated +1\n");
    assertThat(read(Format.MAILDIR, out).flags()).containsExactly("\\Answered \\Seen");
    assertThat(run(Format.MAILDIR)).doesNotContain("flags updated");
  }

  @Test
  void recognisesWhatAnotherProgramCopiedUnmended() throws IOException {
    mbox(in, 1, 2);
    file(out, "cur/1.a:2,", faulty(1));

    assertThat(run(Format.MAILDIR)).contains("has it already, unmended");
    assertThat(texts(Format.MAILDIR)).containsExactlyInAnyOrder(faulty(1), mended(2));
  }

  @Test
  void findsWhatAKilledRunWroteEvenIfTheMboxWasCompactedBefore() throws IOException, SQLException {
    mbox(in, 1, 2, 3);
    run(Format.MBOX);
    String all = Stores.text(out);
    Files.writeString(out, all.substring(all.lastIndexOf("From a@")));
    mbox(in, 1, 2, 3, 4);
    run(Format.MBOX);
    sql("DELETE FROM messages WHERE rowid = 4", "UPDATE targets SET unsettled = 1");

    run(Format.MBOX);
    assertThat(texts(Format.MBOX)).containsExactly(mended(3), mended(4));
  }

  @ParameterizedTest
  @EnumSource
  void aRenamedFileIsKnownByItsContentAndItsTwinIsNew(Format format) throws IOException {
    Path first = file(in, "cur/1.a:2,", faulty(1));
    file(in, "cur/2.a:2,", faulty(2));
    run(format);
    Files.move(first, first.resolveSibling("1.a,U=7:2,"));
    file(in, "cur/0.a:2,", faulty(2));
    assertThat(run(format)).containsPattern("delivered +1\n");
    assertThat(texts(format)).containsExactlyInAnyOrder(mended(1), mended(2), mended(2));
  }

  @Test
  void aNewTwinInAnEmlTreeArrivesUnderItsOwnName() throws IOException {
    file(in, "m.eml", faulty(1));
    run(Format.EML);
    file(in, "a.eml", faulty(1));
    file(in, "z.eml", faulty(1));
    Files.setLastModifiedTime(in.resolve("m.eml"), FileTime.fromMillis(0));
    run(Format.EML);
    assertThat(Stores.tree(out)).containsOnlyKeys("a.eml", "m.eml", "z.eml");
    Files.delete(ledger);
    Files.delete(out.resolve("z.eml"));
    run(Format.EML);
    assertThat(Stores.tree(out)).containsOnlyKeys("a.eml", "m.eml", "z.eml");
  }

  @ParameterizedTest
  @ValueSource(strings = {"normalise", "utf8"})
  void aSourceThatWasMendedInPlaceSendsNothingAgain(String profile) throws IOException {
    mbox(in, 1, 1, 2);
    run(Format.MAILDIR, "--profile", "minimal");
    mailmend("run", "--in-place", in, "--profile", profile).expect(0);
    assertThat(run(Format.MAILDIR, "--profile", "minimal")).containsPattern("already there +3\n");
    assertThat(texts(Format.MAILDIR)).hasSize(3);
  }

  @Test
  void newMailUnderAnOldNameIsNew() throws IOException {
    file(in, "cur/1.a:2,", faulty(1));
    run(Format.MAILDIR);
    file(in, "cur/1.a:2,", faulty(22));
    run(Format.MAILDIR);
    assertThat(texts(Format.MAILDIR)).containsExactlyInAnyOrder(mended(1), mended(22));
  }

  @ParameterizedTest
  @EnumSource
  void fillsADestinationThatAnOlderCopyHasReplaced(Format format) throws IOException {
    mbox(in, 1, 2);
    run(format);
    Path backup = dir.resolve("backup");
    Stores.copy(format, out, format, backup);
    mbox(in, 1, 2, 3);
    run(format);
    FileUtil.removeDir(out.toFile());
    Files.move(backup, out);
    run(format);
    assertThat(texts(format)).containsExactlyInAnyOrder(mended(1), mended(2), mended(3));
  }

  @Test
  void mailThatACompactionTookFromAnMboxStaysAway() throws IOException {
    mbox(in, 1, 2, 3);
    run(Format.MBOX);
    String all = Stores.text(out);
    Path compacted = file(dir, "compacted", all.substring(all.indexOf("From a@", 1)));
    Files.move(compacted, out, StandardCopyOption.REPLACE_EXISTING);
    mbox(in, 1, 2, 3, 4);
    run(Format.MBOX);
    assertThat(texts(Format.MBOX)).containsExactly(mended(2), mended(3), mended(4));
  }

  @Test
  void aRerunWithOtherOptionsSaysSoEvenWithoutSendingAnything() throws IOException {
    mbox(in, 1);
    run(Format.MAILDIR, "--profile", "utf8", "--skip-deleted");
    assertThat(run(Format.MAILDIR)).contains("had other options (--profile utf8 --skip-deleted)");
    assertThat(run(Format.MAILDIR)).doesNotContain("other options");
    Files.delete(ledger);
    assertThat(run(Format.MAILDIR)).contains("has it already, mended in another way");
    assertThat(texts(Format.MAILDIR)).hasSize(1);
  }

  @Test
  void theOwnersOwnCopyKeepsItsFlags() throws IOException {
    Path message = file(in, "cur/1.a:2,ST", faulty(1));
    file(out, "cur/9.b:2,F", mended(1));
    assertThat(run(Format.MAILDIR)).contains("keep their flags");
    Files.move(message, message.resolveSibling("1.a:2,RT"));
    run(Format.MAILDIR);
    assertThat(read(Format.MAILDIR, out).flags()).containsExactly("\\Flagged");
  }

  @Test
  void aCopyThatIsMarkedDeletedOrGoneDoesNotStandForLiveMail() throws IOException {
    file(in, "cur/1.a:2,", faulty(1));
    file(in, "cur/2.a:2,", faulty(2));
    file(out, "cur/8.b:2,T", mended(1));
    Path gone = file(out, "cur/9.b:2,", mended(3));
    run(Format.MAILDIR);
    Files.delete(gone);
    file(in, "cur/3.a:2,", faulty(3));
    run(Format.MAILDIR);
    assertThat(texts(Format.MAILDIR))
        .containsExactlyInAnyOrder(mended(1), mended(1), mended(2), mended(3));
  }

  @Test
  void namesTheFlagsThatTheDestinationCannotKeep() throws IOException {
    file(in, "cur/1.a:2,FS", faulty(1));
    assertThat(run(Format.EML))
        .contains("flags dropped: INBOX: the destination cannot keep \\Flagged \\Seen");
  }

  @Test
  void aDryRunKnowsRenamedMailToo() throws IOException {
    Path first = file(in, "cur/1.a:2,", faulty(1));
    run(Format.MAILDIR);
    Files.move(first, first.resolveSibling("7.b:2,"));
    assertThat(run(Format.MAILDIR, "--dry-run")).containsPattern("would deliver +0\n");
  }

  @Test
  void aSecondRunOfTheSameJobIsToldToWait() throws IOException {
    mbox(in, 1);
    run(Format.MBOX);
    try (Ledger held = Ledger.open(ledger, new JobNames(List.of("the first run")))) {
      assertThat(mailmend("run", in, out).expect(75).err()).hasLineCount(1).contains("another run");
    }
  }

  @Test
  void refusesALedgerThatIsNewerOrDamaged() throws IOException, SQLException {
    mbox(in, 1);
    run(Format.MBOX);
    sql("PRAGMA user_version = 99");
    assertThat(mailmend("run", in, out).expect(74).err())
        .hasLineCount(1)
        .contains("newer mailmend");

    Files.writeString(ledger, "no database".repeat(100));
    assertThat(mailmend("run", in, out).expect(74).err())
        .hasLineCount(1)
        .contains("damaged; delete it");
  }

  private String run(Format format, String... options) {
    String line = "run " + in + " " + format.scheme() + ":" + out + " " + String.join(" ", options);
    return mailmend((Object[]) line.split(" ")).expect(0).out();
  }

  private List<String> texts(Format format) throws IOException {
    return read(format, out).texts();
  }

  private void sql(String... statements) throws SQLException {
    try (var connection = DriverManager.getConnection("jdbc:sqlite:" + ledger);
        var statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }
}
