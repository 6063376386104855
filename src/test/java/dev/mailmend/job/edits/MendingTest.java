package dev.mailmend.job.edits;

import static dev.mailmend.job.edits.Texts.inMemory;
import static dev.mailmend.job.edits.Texts.streamed;
import static dev.mailmend.job.edits.Texts.text;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.codec.Code;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.FieldEditor;
import dev.mailmend.store.Content;
import dev.mailmend.store.disk.StreamedContent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MendingTest {
  private static final Mender MENDER = Mender.builder().build();
  private static final FieldEditor SUBJECT = FieldEditor.of(MENDER, List.of("Subject"));
  private static final String LATIN = "Subject: =?latin1?Q?caf=E9?=\n";
  private static final String LARGE = "a line of the body\n".repeat(120_000);

  @Test
  void stepsOnOneFieldLeaveOneEditOfTheOriginal() throws Exception {
    Mending mended = Mending.of(MENDER, inMemory("To: a@x,,b@x\n" + LATIN));
    Mending tagged = mended.then(SUBJECT, (name, text) -> "[x] " + text);
    String subject = "13 " + LATIN + "Subject: [x] =?UTF-8?B?Y2Fmw6k=?=\n";
    assertThat(edits(tagged))
        .containsExactly(
            "empty-list-item 0 To: a@x,,b@x\nTo: a@x,b@x\n",
            "legacy-charset " + subject,
            "field-edited " + subject);
    assertThat(tagged.lastFindings()).extracting(Finding::code).containsExactly(Code.FIELD_EDITED);
    assertThat(text(mended.content())).doesNotContain("[x]");
  }

  @Test
  void stepsThatCancelOutLeaveTheOriginalAndWhatWasLeftInIt() throws Exception {
    Content original = streamed("Subject: a\nTo: Doe, Jo <j@x>\nX-Note: n\n\nbody\n");
    Mending back =
        Mending.of(MENDER, original)
            .then(SUBJECT, (name, text) -> "b")
            .then(FieldEditor.removing(MENDER, List.of("X-Note")), FieldEditor.Step.NONE)
            .then(SUBJECT, (name, text) -> "a")
            .then(MENDER)
            .then(FieldEditor.adding(MENDER, "X-Note"), (name, text) -> "n");
    assertThat(back.changed()).isFalse();
    assertThat(back.content()).isSameAs(original);
    assertThat(edits(back)).containsExactly("ambiguous-comma 11 To: Doe, Jo <j@x>\nstays");
  }

  @Test
  void aReplacementIsRecordedByFieldAndByLine() throws IOException {
    String old = "To: a@x\nX-Old: 1\nSubject: a\n\none\ntwo\nthree\n";
    Mending mending = Mending.none(inMemory(old));
    assertThat(mending.replacedBy(streamed(old))).isSameAs(mending);
    assertThat(
            edits(
                mending.replacedBy(inMemory("To: a@x\nSubject: b\nX-New: 2\n\none\nto\nthree\n"))))
        .containsExactly(
            "bytes-replaced 8 X-Old: 1\n",
            "bytes-replaced 17 Subject: a\nSubject: b\n",
            "bytes-replaced 28 X-New: 2\n",
            "bytes-replaced 33 two\nto\n");
  }

  @Test
  void aLargeMessageKeepsASmallDifferenceAndNamesALargeOne() throws IOException {
    String old = "Subject: a\n\n" + LARGE + "middle\n" + LARGE;
    Mending mending = Mending.none(streamed(old));
    assertThat(edits(mending.replacedBy(streamed(old.replace("middle", "centre")))))
        .containsExactly("bytes-replaced " + old.indexOf("middle") + " middle\ncentre\n");

    Mending rewritten = mending.replacedBy(streamed(old.replace("line", "LINE"))).then(MENDER);
    assertThat(rewritten.changed()).isTrue();
    assertThat(edits(rewritten)).containsExactly("change-not-recorded 0 stays");
    assertThat(rewritten.replacedBy(streamed(old)).content()).isSameAs(mending.content());
  }

  @Test
  void editsThatOutgrowMemoryAreReadWithoutAnotherWalk() throws Exception {
    String message =
        "Subject: a\nContent-Type: multipart/mixed; boundary=b\n\n"
            + ("--b\n" + LATIN + "\ntext\n").repeat(6000);
    AtomicInteger opened = new AtomicInteger();
    Content source =
        new StreamedContent(
            message.length(),
            () -> {
              opened.incrementAndGet();
              return inMemory(message).open();
            });
    Mending large = Mending.of(MENDER, source);
    Mending small = Mending.of(MENDER, inMemory(message));
    assertThat(large.firstFindings()).hasSizeLessThan(6000);
    assertThat(edits(large)).hasSize(6000).isEqualTo(edits(small));
    assertThat(opened).hasValue(1);

    Content edited = large.then(SUBJECT, (name, text) -> "bb").content();
    assertThat(text(edited))
        .isEqualTo(text(small.content()).replace("Subject: a", "Subject: bb"))
        .hasSize((int) edited.size());
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r\r\n"})
  void aLongFieldInAFileIsSplicedAndEditedAgain(String end) throws Exception {
    String word = "=?UTF-8?B?Y2Fmw6k=?=";
    String message =
        ("Subject: a\nKeywords:" + " =?l1?Q?caf=E9?=,\n".repeat(40_000) + " z\n\nbody\n")
            .replace("\n", end);
    String expected = message.replace("=?l1?Q?caf=E9?=,", word + " ,");
    Mending mended = Mending.of(MENDER, streamed(message));
    assertThat(mended.firstFindings()).isEmpty();
    assertThat(text(mended.content())).isEqualTo(expected);

    Mending edited = mended.then(SUBJECT, (name, text) -> "bb");
    assertThat(text(edited.content())).isEqualTo(expected.replace("Subject: a", "Subject: bb"));
    assertThat(edits(edited).get(1)).isEqualTo(edits(mended).get(0));
  }

  @Test
  void aSourceThatChangedSinceTheWalkIsNotSpliced() throws IOException {
    AtomicReference<String> stored = new AtomicReference<>("To: a@x\n" + LATIN);
    Content source =
        new StreamedContent(stored.get().length(), () -> inMemory(stored.get()).open());
    Content mended = Mending.of(MENDER, source).content();
    for (String since : List.of(LATIN + "To: a@x\n", "To")) {
      stored.set(since);
      assertThatIOException().isThrownBy(() -> text(mended)).withMessageContaining("changed");
    }
  }

  @Test
  void aStepsExceptionComesThroughAsItIs() {
    Exception failure = new Exception("the step's own");
    FieldEditor.Step failing =
        (name, text) -> {
          throw failure;
        };
    assertThatThrownBy(() -> Mending.none(inMemory(LATIN)).then(SUBJECT, failing))
        .isSameAs(failure);
  }

  private static List<String> edits(Mending mending) throws IOException {
    List<String> edits = new ArrayList<>();
    mending.forEachFinding(
        finding ->
            edits.add(
                "%s %d %s%s"
                    .formatted(
                        finding.code().id(),
                        finding.offset(),
                        new String(finding.before(), ISO_8859_1),
                        finding.after() == null
                            ? "stays"
                            : new String(finding.after(), ISO_8859_1))));
    return edits;
  }
}
