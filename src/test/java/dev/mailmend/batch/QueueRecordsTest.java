package dev.mailmend.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueueRecordsTest {
  private static final JobSpec JOB =
      new JobSpec(7, "Jörg \"J\"", "/a", "/b", List.of(JobSpec.Setting.of("map=A=B\n")));
  private static final QueueRecords.Ticket TICKET = new QueueRecords.Ticket("weekend", 7, JOB.id());
  private static final JobOutcome OUTCOME =
      new JobOutcome(
          State.FAILED,
          75,
          new Figures(12, 5, 4, 3, 2, 2, 1, 6, 7),
          1234,
          "w1",
          "no answer",
          "no folder");

  @Test
  void recordsComeBackAsTheyWent() throws IOException {
    assertThat(new ReceivedRecord(QueueRecords.job("weekend", JOB)).job()).isEqualTo(JOB);
    var position = new QueueRecords.Position("topic", 2, 40);
    ReceivedRecord result = new ReceivedRecord(QueueRecords.result(TICKET, OUTCOME, position));
    assertThat(result.outcome()).isEqualTo(OUTCOME);
    assertThat(result.position()).isEqualTo(position);
    ReceivedRecord letter =
        new ReceivedRecord(QueueRecords.deadLetter(TICKET, OUTCOME, position, JOB));
    assertThat(letter.ticket()).isEqualTo(TICKET);
    assertThat(letter.job()).isEqualTo(JOB);
  }

  @Test
  void unknownMembersAreIgnored() throws IOException {
    String record = QueueRecords.job("weekend", JOB).replace("{", "{\"later\":{\"source\":[1]},");
    assertThat(new ReceivedRecord(record).job()).isEqualTo(JOB);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
                                                                           | it is empty
          hunter2                                                          | not JSON
          {"version":1,"source":"hunter2                                   | not JSON
          [1]                                                              | not a JSON object
          {"source":"/a","dest":"/b"}                                      | lacks a version
          {"version":2,"options":{"a":1}}                                  | version 2 is from a newer
          {"version":1,"source":7,"dest":"/b"}                             | lacks a source
          {"version":1,"source":"/a","dest":"/b","options":["hunter2"]}    | --name=value
          {"version":1,"source":"/a","dest":"/b","options":"--nfc=true"}   | --name=value
          """)
  void malformedRecordIsNamedAndNotQuoted(String record, String reason) {
    assertThatThrownBy(() -> new ReceivedRecord(record).job())
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(reason)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void onlyTheFirstResultOfAKnownJobCounts() {
    BatchResults results = new BatchResults(1);
    for (long number : new long[] {0, 2, 1, 1}) {
      results.add(number, "", OUTCOME);
    }
    assertThat(results.total()).isEqualTo(OUTCOME.figures());
  }

  @Test
  void mailOfAnEarlierAttemptCountsAsDelivered() {
    JobOutcome second =
        new JobOutcome(State.DONE, 0, new Figures(20, 12, 2, 8, 0, 0, 0, 1, 2), 1, "", "", "");
    assertThat(second.after(OUTCOME).figures()).isEqualTo(new Figures(20, 17, 6, 3, 0, 0, 0, 7, 9));
  }

  @Test
  void ownSecretReplacesTheDefaultOfItsSideAlone() {
    List<JobSpec.Setting> defaults =
        List.of(
            JobSpec.Setting.of("source-token-command=a"),
            JobSpec.Setting.of("dest-password-env=B"));
    JobSpec job =
        new JobSpec(1, "", "-a", "b", List.of(JobSpec.Setting.of("source-password-file=c")));
    assertThat(commandLine(job.withDefaults(defaults)))
        .containsExactly(
            "run", "--dest-password-env=B", "--source-password-file=c", "--", "-a", "b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "+1|'+1",
        "-1|'-1",
        "@A|'@A",
        "` =1`|' =1",
        "`\t=1`|\\x09=1",
        "a;=1|a;'=1",
        "a-b|a-b"
      })
  void noCellRunsAsAFormula(String text, String cell) {
    assertThat(Printable.cell(text)).isEqualTo(cell);
  }

  private static List<String> commandLine(JobSpec job) {
    List<String> words = new ArrayList<>(List.of("run"));
    job.options().forEach(setting -> words.add(setting.argument()));
    words.addAll(List.of("--", job.source(), job.dest()));
    return words;
  }
}
