package dev.mailmend.job.restore;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.job.edits.Texts.inMemory;
import static dev.mailmend.job.edits.Texts.streamed;
import static dev.mailmend.job.edits.Texts.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.job.Mending;
import dev.mailmend.job.state.changes.ChangeLine;
import dev.mailmend.job.state.changes.ChangeReader;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.FieldEditor;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.local.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever steps a message has been through, its change record gives the original back. */
class StepsRestoreTest {
  private static final long SEED = Long.getLong("seed", 13);
  private static final int MESSAGES = Integer.getInteger("messages", 400);
  private static final Mender MENDER = Mender.builder().signed(Signed.REPAIR).build();
  private static final List<Mender> MENDERS =
      List.of(
          MENDER,
          MENDER.toBuilder().profile(Profile.UTF8).build(),
          Mender.builder().guess(false).fix(Fix.values()).build());
  private static final List<String> FIELDS =
      List.of(
          "Subject: =?latin1?Q?caf=E9?=\n b\n",
          "Subject: plain\n",
          "To: Zo\u00C3\u00AB <z@x>,, b@x (Bo)\n",
          "From: Doe, Jo <j@x>\n",
          "X-Note: n\n",
          "X-Note: n\n",
          "X-Raw: \u00E9\0\n",
          "Keywords: a, b\n",
          "Received: by x; 3 Mar 2009 10:15 +0100\n",
          "DKIM-Signature: d=x; h=subject:to\n",
          "no field\n");
  private static final List<String> BODIES =
      List.of(
          "",
          "\n",
          "\nsame\nsame\n\n\nend",
          "Content-Type: multipart/mixed; boundary=b\n\n"
              + "--b\nContent-Description: caf\u00C3\u00A9\n\ntext\n".repeat(3));

  @TempDir Path dir;
  private final Random random = new Random(SEED);

  @Test
  void anySequenceOfStepsRestoresToTheByte() throws Exception {
    List<Mending> all = new ArrayList<>();
    for (int i = 0; i < MESSAGES; i++) {
      String original = message();
      Mending mending = Mending.none(i % 2 == 0 ? inMemory(original) : streamed(original));
      for (int steps = 1 + random.nextInt(6); steps > 0; steps--) {
        RouteStep step = anyStep(text(mending.content()), original);
        String alone = text(step.apply(Mending.none(inMemory(text(mending.content())))).content());
        mending = step.apply(mending);
        assertThat(text(mending.content()))
            .isEqualTo(alone)
            .hasSize((int) mending.content().size());
        assertThat(mending.changed()).isEqualTo(!alone.equals(original));
      }
      all.add(mending);
    }
    assertThat(all).filteredOn(Mending::changed).hasSizeGreaterThan(MESSAGES / 2);
    store(all, UnaryOperator.identity());
    // No store stands in between, since one would read lines that end in CR as ending in LF.
    try (ChangeIndex index = new ChangeIndex();
        ChangeReader record = new ChangeReader(dir.resolve("changes.jsonl"))) {
      index.load(record);
      for (int i = 0; i < MESSAGES; i++) {
        Content copy = all.get(i).content();
        ChangeIndex.Change change = index.latestAt(Folder.TOP.name(), i + ".eml").orElse(null);
        Content back =
            change == null ? copy : Patch.undo(copy, index.edits(change), change.proof());
        assertThat(text(back)).as("message %d", i).isEqualTo(text(all.get(i).original()));
        assertThat(change == null || index.startsFrom(change, back)).as("redo of %d", i).isTrue();
      }
    }
  }

  @Test
  void aFieldRemovedAfterAByteOrderMarkComesBackAfterIt() throws IOException {
    Patch.Edits removal =
        index -> index == 0 ? new ChangeLine.Edit(3, "To: a@x\n", "", false) : null;
    assertThat(text(Patch.undo(inMemory("\u00EF\u00BB\u00BFCc: b@x\n"), removal, null)))
        .isEqualTo("\u00EF\u00BB\u00BFTo: a@x\nCc: b@x\n");
  }

  @Test
  void removedFieldsFindTheirPlaceInACopyThatAServerGaveCrlf() throws Exception {
    String original =
        "X-Spam: 1\n" + "To: a@x\n".repeat(20) + "X-Spam: 2\n 3\nCc: b@x\n c\n\nbody\n";
    Mending dropped =
        Mending.none(inMemory(original))
            .then(FieldEditor.removing(MENDER, List.of("X-Spam")), FieldEditor.Step.NONE);
    store(List.of(dropped), copy -> copy.replace("\n", "\r\n"));
    restore(0);
    assertThat(Stores.tree(dir.resolve("back")).values())
        .containsExactly(original.replace("\n", "\r\n"));
  }

  @Test
  void removedLinesFindTheirPlaceInACopyThatAStoreGaveFlags() throws Exception {
    String original = "To: a@x\nX-Spam: 1\n\none\ntwo\nthree\nfour\n";
    UnaryOperator<String> flagged = copy -> copy.replace("\n\n", "\nStatus: RO\n\n");
    Content shorter = inMemory("To: a@x\n\none\ntwo\nfour\n");
    store(List.of(Mending.none(inMemory(original)).replacedBy(shorter)), flagged);
    restore(0);
    assertThat(Stores.tree(dir.resolve("back")).values()).containsExactly(flagged.apply(original));
  }

  @Test
  void aMessageThatCannotBeRestoredIsRefusedAndCostsNoOther() throws Exception {
    String large = "Subject: large\n\n" + "a line\n".repeat(200_000);
    Mending lineEnds =
        Mending.none(inMemory(large)).replacedBy(inMemory(large.replace("\n", "\r\n")));
    Mending sound = Mending.none(inMemory("Subject: a\n")).replacedBy(inMemory("Subject: b\n"));
    Mending displaced =
        Mending.none(inMemory("To: a@x\nX-Spam: 1\nCc: b@x\n"))
            .replacedBy(inMemory("To: a@x\nCc: b@x\n"));
    store(List.of(lineEnds, sound, displaced), copy -> copy.replace("To:", "Status: RO\nTo:"));
    assertThat(restore(1)).contains("changed too much to record", "does not give the original");
    assertThat(Stores.tree(dir.resolve("back")).values()).containsExactly("Subject: a\n");
  }

  private interface RouteStep {
    Mending apply(Mending mending) throws Exception;
  }

  private RouteStep anyStep(String now, String original) {
    Mender mender = any(MENDERS);
    List<String> names = List.of(any(List.of("*", "Subject", "X-*", "To", "Keywords")));
    FieldEditor.Step step =
        any(
            List.of(
                (name, text) -> "[\u8EE2] " + text,
                (name, text) -> text.replace("[\u8EE2] ", ""),
                (name, text) -> "n",
                (name, text) -> null));
    Content replacement = inMemory(random.nextInt(8) == 0 ? original : mutated(now));
    return any(
        List.of(
            mending -> mending.then(mender),
            mending -> mending.then(FieldEditor.of(mender, names), step),
            mending -> mending.then(FieldEditor.removing(mender, names), step),
            mending -> mending.then(FieldEditor.adding(mender, "X-Note"), step),
            mending -> mending.replacedBy(replacement)));
  }

  private String mutated(String message) {
    List<String> lines = new ArrayList<>(List.of(message.split("(?<=[\r\n])(?![\r\n])", -1)));
    for (int changes = 1 + random.nextInt(3); changes > 0 && lines.size() > 1; changes--) {
      int at = random.nextInt(lines.size());
      switch (random.nextInt(5)) {
        case 0 -> lines.remove(at);
        case 1 -> lines.addAll(at, Collections.nCopies(1 + random.nextInt(3), any(FIELDS)));
        case 2 -> Collections.swap(lines, at, random.nextInt(lines.size()));
        case 3 -> lines.add("\nfooter");
        default -> lines.set(at, lines.get(at).replace("e", "\r"));
      }
    }
    return String.join("", lines);
  }

  private String message() {
    StringBuilder message =
        new StringBuilder(any(List.of("", "", "\u00EF\u00BB\u00BF", "From a@x\n")));
    for (int fields = random.nextInt(8); fields > 0; fields--) {
      message.append(any(FIELDS));
    }
    String whole = message.append(any(BODIES)).toString();
    return (random.nextInt(9) == 0 ? whole.stripTrailing() : whole)
        .replace("\n", any(List.of("\n", "\n", "\r\n", "\r")));
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Writes the copies and their change record. */
  private void store(List<Mending> all, UnaryOperator<String> framing) throws IOException {
    try (ChangeRecord record = ChangeRecord.open(dir.resolve("changes.jsonl"))) {
      for (int i = 0; i < all.size(); i++) {
        Mending mending = all.get(i);
        Stores.file(dir, "out/" + i + ".eml", framing.apply(text(mending.content())));
        record.add(Stores.mail(text(mending.original()), ""), mending, Folder.TOP, i + ".eml");
      }
    }
  }

  private String restore(int status) {
    return mailmend(
            "restore",
            "eml:" + dir.resolve("out"),
            "eml:" + dir.resolve("back"),
            "--changes",
            dir.resolve("changes.jsonl"))
        .expect(status)
        .out();
  }
}
