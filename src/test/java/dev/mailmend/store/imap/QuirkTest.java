package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.ScriptedMailbox.letters;
import static dev.mailmend.store.imap.ScriptedMailbox.literal;
import static dev.mailmend.store.imap.ScriptedServer.HANG_UP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.cli.Cli;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.imap.quirks.Quirk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole jobs between two servers, one of which imitates a {@link Quirk}. */
class QuirkTest {
  private static final String NOTICE =
      "From: Microsoft Exchange Server\r\nSubject: Retrieval using the IMAP4 protocol failed for"
          + " the following\r\n message: 77\r\n\r\nThe server couldn't retrieve it.\r\n";
  private static final String LONG = "Subject: long\r\n\r\n" + "text\r\n".repeat(300);
  private static final String RAW_TRACE = "Received: from köln\r\nSubject: raw\r\n\r\n";
  private static final String UTF8_ADDRESS = "From: jÃ¶rg@example.org\r\n\r\n";

  @AutoClose private final ScriptedServer oldServer = new ScriptedServer();
  @AutoClose private final ScriptedServer newServer = new ScriptedServer().offer("UIDPLUS");
  private final ScriptedAccount from = new ScriptedAccount(oldServer);
  private final ScriptedAccount to = new ScriptedAccount(newServer);
  private final ScriptedMailbox inbox = from.mailbox("INBOX").add(letters(1, 3));
  private int ledger;
  @TempDir Path dir;

  QuirkTest() throws IOException {}

  private record Row(Quirk quirk, String variant, Consumer<QuirkTest> imitation) {
    @Override
    public String toString() {
      return quirk + " " + variant;
    }
  }

  static Stream<Row> rows() {
    return Stream.of(
        new Row(Quirk.NEWEST_MAIL_ONLY, "with dense UIDs", t -> t.showsNewestOnly(0)),
        new Row(Quirk.NEWEST_MAIL_ONLY, "with gaps", t -> t.showsNewestOnly(1_000_000_000)),
        new Row(Quirk.MESSAGE_LIMIT, "at both ends", QuirkTest::limitsMessages),
        new Row(Quirk.STAND_IN_MESSAGE, "for a short and a long one", QuirkTest::givesStandIns),
        new Row(Quirk.ESTIMATED_SIZES, "for a few", QuirkTest::estimatesSizes),
        new Row(Quirk.ALTERED_COPY, "by X", t -> t.alters(text -> text.replace('ö', 'X'))),
        new Row(Quirk.ALTERED_COPY, "by ?", t -> t.alters(text -> text.replace('ö', '?'))),
        new Row(
            Quirk.ALTERED_COPY,
            "by a stamp",
            t -> t.alters(text -> "X-Stored: " + t.ledger + "\r\n" + text)),
        new Row(Quirk.BACK_OFF, "at APPEND", t -> t.backsOff(t.newServer, t.to, "APPEND")),
        new Row(Quirk.BACK_OFF, "at LIST", t -> t.backsOff(t.oldServer, t.from, "LIST")),
        new Row(Quirk.BACK_OFF, "at STATUS", t -> t.backsOff(t.oldServer, t.from, "STATUS")),
        new Row(Quirk.NOT_CONNECTED, "three times", QuirkTest::strandsSessions),
        new Row(
            Quirk.PLAIN_FAILS, "with NO", t -> t.failsPlain("NO [AUTHENTICATIONFAILED] failed")),
        new Row(Quirk.PLAIN_FAILS, "with a cut", t -> t.failsPlain(HANG_UP)),
        new Row(Quirk.HANGS_UP_ON_FOLDER, "on two in a row", QuirkTest::hangsUpOnFolders),
        new Row(Quirk.HANGS_UP_ON_MESSAGE, "with a NUL", QuirkTest::hangsUpOnNul),
        new Row(
            Quirk.BANDWIDTH_LIMIT, "at FETCH", t -> t.limitsBandwidth(t.oldServer, "UID FETCH")),
        new Row(Quirk.BANDWIDTH_LIMIT, "at APPEND", t -> t.limitsBandwidth(t.newServer, "APPEND")),
        new Row(Quirk.DROPS_TWINS, "and names the first", t -> t.dropsTwins(3)),
        new Row(Quirk.DROPS_TWINS, "and names a new UID", t -> t.dropsTwins(4)),
        new Row(Quirk.UTF8_ON_REQUEST, "of RFC 9755", t -> t.wantsUtf8("")),
        new Row(Quirk.UTF8_ON_REQUEST, "of RFC 6855", t -> t.wantsUtf8(" UTF8 (~{")),
        new Row(Quirk.WANTS_ID, "on each connection", QuirkTest::wantsId),
        new Row(Quirk.WRONG_LITERAL_SIZE, "too small", t -> t.announcesWrongly(-9)),
        new Row(Quirk.WRONG_LITERAL_SIZE, "up to the next response", t -> t.announcesWrongly(3)),
        new Row(Quirk.WRONG_LITERAL_SIZE, "up to the next body", t -> t.announcesWrongly(19)),
        new Row(Quirk.WANTS_ID, "or hangs up on it", QuirkTest::hangsUpOnId),
        new Row(Quirk.WRONG_APPENDUID, "with swapped numbers", QuirkTest::swapsAppendUid),
        new Row(Quirk.NO_BODY, "but NIL", QuirkTest::givesNoBody),
        new Row(Quirk.UNQUOTED_NAME, "with a space", QuirkTest::leavesNameUnquoted),
        new Row(
            Quirk.REFUSED_NAME,
            "for its characters",
            t ->
                t.refuses(
                    name -> name.matches(".*([!;%]|&2).*"),
                    "a! -> a_-5847",
                    "a; -> a_-a13d",
                    "a_ -> a_",
                    "b!/c -> b_/c",
                    "x 🌴 -> x _")),
        new Row(
            Quirk.REFUSED_NAME,
            "as reserved, long or deep",
            t ->
                t.refuses(
                    name -> name.matches("Files|.{80,}|.*/.*/.*"),
                    "Files -> Files-\\w{4}",
                    "a/b/c -> a_b_c-\\w{4}",
                    "n".repeat(90) + " -> n{30}_n{29}-\\w{4}")),
        new Row(Quirk.TRIMMED_NAME, "at CREATE", t -> t.trims(name -> name)),
        new Row(Quirk.TRIMMED_NAME, "everywhere", t -> t.trims(String::strip)),
        new Row(Quirk.NAME_IGNORES_CASE, "from the start", QuirkTest::ignoresCase),
        new Row(Quirk.NAME_IGNORES_CASE, "of a later folder", QuirkTest::meetsOtherCaseLater),
        new Row(Quirk.NAME_IGNORES_CASE, "in a rename", t -> t.mirrorsRename("work", "Work")),
        new Row(Quirk.TRIMMED_NAME, "in a rename", t -> t.mirrorsRename("Tax ", "Tax")),
        new Row(Quirk.REFUSED_NAME, "in a rename", t -> t.mirrorsRename("a!", "a;")),
        new Row(Quirk.NAME_IGNORES_CASE, "in an empty folder's rename", QuirkTest::renamesEmpty));
  }

  @ParameterizedTest
  @MethodSource("rows")
  void mailArrivesOrIsNamed(Row row) {
    row.imitation().accept(this);
  }

  @Test
  void everyQuirkHasARow() {
    assertThat(rows().map(Row::quirk)).contains(Quirk.values());
  }

  @Test
  void aCopyThatCanOnlyBeMarkedDeletedIsNotCalledRemoved() {
    newServer.offer("");
    run().expect(0);
    inbox.drop(1);
    newServer.answer(
        "UID STORE 1 \\+FLAGS",
        command -> {
          to.mailbox("INBOX")
              .bend((fetch, uid, line) -> uid == 1 ? line.replace("()", "(\\Deleted)") : line);
          return List.of("OK done");
        });

    assertThat(run("--mirror", "--json").expect(0).out())
        .contains("\"removed\":0", "still at the destination, marked deleted")
        .doesNotContain("\"removed\":1", "\"kind\":\"removed\"");
    assertThat(job("verify").expect(0).out()).containsPattern("extra: INBOX 1.*: marked deleted");
  }

  private void showsNewestOnly(long gap) {
    inbox.skip(gap).add(letters(4, 40)).skip(gap).add(letters(41, 60));
    oldServer.offer("ENABLE UIDONLY PARTIAL MESSAGELIMIT=8");
    oldServer.on("ENABLE UIDONLY", "* ENABLED UIDONLY", "OK done");
    oldServer.on("FETCH|UID SEARCH \\d", "BAD [UIDREQUIRED] no numbers");
    oldServer.answer(
        "UID FETCH",
        command ->
            newest(8, from.answer(command)).stream()
                .map(line -> line.replaceFirst("\\d+ FETCH \\(UID (\\d+) ?", "$1 UIDFETCH ("))
                .toList());
    assertAllArrives();
    assertThat(oldServer.commands("UID FETCH")).hasSizeLessThan(200);

    inbox.bend((command, uid, line) -> uid == 2 ? "" : line);
    assertThat(run().expect(1).out()).containsPattern("unaccounted +1\n");
  }

  private void limitsMessages() {
    inbox.add(letters(4, 20));
    oldServer.offer("MESSAGELIMIT=8").answer("(UID )?FETCH", c -> newest(8, from.answer(c)));
    newServer.offer("UIDPLUS MULTIAPPEND MESSAGELIMIT=8");
    assertAllArrives();
    assertThat(newServer.commands("APPEND")).allMatch(c -> c.split("Subject", -1).length <= 9);
  }

  private static List<String> newest(int limit, List<String> reply) {
    if (reply.size() - 1 <= limit) {
      return reply;
    }
    List<String> rest = new ArrayList<>(reply.subList(reply.size() - 1 - limit, reply.size() - 1));
    rest.add("OK [MESSAGELIMIT " + limit + "] in part");
    return rest;
  }

  private void givesStandIns() {
    // The last is a notice that an earlier migration has stored, which is mail like any other.
    inbox.add(List.of(LONG, NOTICE));
    inbox.bend(
        (command, uid, line) ->
            uid % 2 == 0 && command.matches(".*PEEK\\[](<0.*|\\))")
                ? "* " + uid + " FETCH (UID " + uid + " BODY[] " + literal(NOTICE) + ")"
                : line);
    assertThat(run().expect(1).out()).contains("INBOX 2: ", "INBOX 4: ", "notice of its own");
    assertThat(to.mailbox("INBOX").texts()).hasSize(3).containsOnlyOnce(NOTICE);

    inbox.bend((command, uid, line) -> line);
    assertAllArrives();
  }

  private void estimatesSizes() {
    oldServer.on("CONNECT", "* OK The Microsoft Exchange IMAP4 service is ready.");
    inbox.bend((command, uid, line) -> uid == 2 ? line.replace("SIZE ", "SIZE 9") : line);
    assertAllArrives();
  }

  private void alters(UnaryOperator<String> change) {
    inbox.add(List.of(RAW_TRACE));
    newServer.answer(
        "APPEND.*raw",
        command ->
            to.answer(
                "APPEND \"INBOX\" " + literal(change.apply(RAW_TRACE)).replaceFirst("\r\n", "")));
    for (int state : new int[] {0, 0, 1}) {
      ledger = state;
      assertThat(run().expect(1).out()).containsOnlyOnce("altered: INBOX 4: its copy, message 4 ");
      assertThat(to.mailbox("INBOX").texts()).hasSize(4);
    }
  }

  private void backsOff(ScriptedServer server, ScriptedAccount account, String verb) {
    // It is longer than the one retry would wait unasked.
    var end = new AtomicLong();
    server.answer(
        verb,
        command -> {
          end.compareAndSet(0, System.currentTimeMillis() + 600);
          return System.currentTimeMillis() < end.get()
              ? List.of(
                  "BAD Request is throttled. Suggested Backoff Time: 600 milliseconds",
                  "* BYE Connection closed. 14")
              : account.answer(command);
        });
    assertAllArrives("--retries=1");
  }

  private void strandsSessions() {
    var logins = new AtomicInteger();
    ThreadLocal<Integer> turn = ThreadLocal.withInitial(logins::incrementAndGet);
    oldServer.answer(
        "LIST",
        command ->
            turn.get() <= 3
                ? List.of("BAD User is authenticated but not connected.")
                : from.answer(command));
    assertAllArrives();
  }

  private void failsPlain(String reply) {
    oldServer.offer("SASL-IR AUTH=PLAIN").on("AUTHENTICATE", reply);
    from.mailbox("Work").add(letters(4, 4));
    assertAllArrives();
    assertThat(oldServer.commands("AUTHENTICATE")).hasSize(1);
  }

  private void hangsUpOnFolders() {
    Stream.of("A ", "B ", "C").forEach(name -> from.mailbox(name).add(letters(4, 4)));
    oldServer.on("(STATUS|EXAMINE) \". \"", HANG_UP);
    assertThat(run("--retries=0", "--connections=1").expect(75).out())
        .contains("folder failed: A", "folder failed: B");
    assertThat(to.mail()).containsOnlyKeys("INBOX", "C");
  }

  private void hangsUpOnNul() {
    inbox.add(List.of("Subject: nul\r\n\r\n\0\r\n")).add(letters(5, 5));
    newServer.on("APPEND.*\0", "* BYE Invalid character in literal.");
    assertThat(run().expect(1).out()).contains("set aside: INBOX 4: it has a NUL");
    assertThat(to.mailbox("INBOX").texts()).hasSize(4);
  }

  private void limitsBandwidth(ScriptedServer server, String verb) {
    server.times(1, verb, "NO [OVERQUOTA] Account exceeded command or bandwidth limits.");
    assertThat(run("--retries=0").expect(75).err())
        .contains("can last a day")
        .doesNotContain("make room");
    assertAllArrives();
  }

  private void dropsTwins(int uid) {
    inbox.add(letters(3, 4));
    ScriptedMailbox copies = to.mailbox("INBOX");
    newServer.answer(
        "APPEND.*Subject: 3",
        command -> {
          if (copies.texts().size() < 3) {
            return to.answer(command);
          }
          copies.skip(1);
          return List.of("OK [APPENDUID 7 " + uid + "] (Success)");
        });
    assertThat(run().expect(1).out())
        .contains("set aside: INBOX 4: the server answered OK and made no copy");
    assertThat(copies.texts()).isEqualTo(letters(1, 4));
  }

  private void wantsUtf8(String mark) {
    from.mailbox("B&APw-ro &- Co").add(List.of(UTF8_ADDRESS));
    newServer.offer("UIDPLUS ENABLE UTF8=ACCEPT");
    onceSent(
        newServer,
        "ENABLE UTF8=ACCEPT",
        List.of("* ENABLED UTF8=ACCEPT", "OK done"),
        "APPEND.*From: j",
        (enabled, command) ->
            enabled && command.contains(mark) ? to.answer(command) : List.of("NO 8-bit header"));
    run().expect(0);
    job("verify").expect(0);
    assertThat(to.mail()).containsEntry("BÃ¼ro & Co", List.of(UTF8_ADDRESS));
  }

  private void wantsId() {
    oldServer.offer("ID");
    onceSent(
        oldServer,
        "ID \\(\"",
        List.of("OK done"),
        "EXAMINE",
        (sent, command) -> sent ? from.answer(command) : List.of("NO EXAMINE Unsafe Login."));
    assertAllArrives();
  }

  /** Lets the answer to a command depend on whether its connection has sent another before. */
  private static void onceSent(
      ScriptedServer server,
      String first,
      List<String> reply,
      String later,
      BiFunction<Boolean, String, List<String>> answer) {
    ThreadLocal<Boolean> sent = ThreadLocal.withInitial(() -> false);
    server.answer(
        first,
        command -> {
          sent.set(true);
          return reply;
        });
    server.answer(later, command -> answer.apply(sent.get(), command));
  }

  private void announcesWrongly(int error) {
    // The last words are long, so that no size reaches beyond them and waits for the time-out.
    inbox.bend((c, uid, line) -> uid == 2 ? line.replace("{14}", "{" + (14 + error) + "}") : line);
    oldServer.answer(
        "UID FETCH",
        command ->
            from.answer(command).stream()
                .map(line -> line.equals("OK done") ? line.repeat(9) : line)
                .toList());
    assertAllArrives();
  }

  private void hangsUpOnId() {
    oldServer.offer("ID").on("ID", HANG_UP);
    assertAllArrives();
  }

  private void swapsAppendUid() {
    newServer.answer(
        "APPEND", c -> List.of(to.answer(c).get(0).replaceFirst("7 (\\d+):\\d+", "$1 7")));
    assertAllArrives("--retries=0");
  }

  private void givesNoBody() {
    inbox.bend(
        (c, uid, line) -> uid == 2 && c.contains("BODY") ? "* 2 FETCH (UID 2 BODY[] NIL)" : line);
    assertThat(run().expect(1).out()).contains("unreadable: INBOX 2: ");
    assertThat(to.mailbox("INBOX").texts()).hasSize(2);
  }

  private void leavesNameUnquoted() {
    from.mailbox("Sub folder 1").add(letters(4, 4));
    oldServer.on(
        "LIST", "* LIST () NIL INBOX", "* LIST (\\HasNoChildren) \"/\" Sub folder 1", "OK done");
    assertAllArrives();
  }

  private void refuses(Predicate<String> names, String... renames) {
    to.refuses = names;
    assertGoesTo(renames);
  }

  private void trims(UnaryOperator<String> compares) {
    to.keeps = String::strip;
    to.compares = compares;
    assertGoesTo("Reports  -> Reports", "Tax -> Tax", "Tax  -> Tax-\\w{4}");
  }

  private void ignoresCase() {
    to.compares = name -> name.toLowerCase(Locale.ROOT);
    to.mailbox("BILLS");
    assertGoesTo("Work -> Work", "work -> work-\\w{4}", "Bills -> BILLS", "bills -> bills-\\w{4}");
  }

  private void meetsOtherCaseLater() {
    to.compares = name -> name.toLowerCase(Locale.ROOT);
    to.mailbox("Work");
    from.mailbox("work").add(letters(4, 5));
    run().expect(0);
    assertGoesTo("work -> Work", "Work -> Work-\\w{4}");
  }

  /** Were both names to lead to one mailbox, the old name's copies would be the only ones. */
  private void mirrorsRename(String name, String newName) {
    to.refuses = wanted -> wanted.matches(".*[!;].*");
    to.keeps = String::strip;
    to.compares = wanted -> wanted.toLowerCase(Locale.ROOT);
    from.mailbox(name).add(letters(4, 5));
    run().expect(0);
    from.rename(name, newName);

    run("--mirror").expect(0);
    run("--mirror").expect(0);

    assertThat(to.mail().values()).containsExactlyInAnyOrder(letters(1, 3), letters(4, 5));
    job("verify").expect(0);
  }

  private void renamesEmpty() {
    to.compares = wanted -> wanted.toLowerCase(Locale.ROOT);
    from.mailbox("work");
    run().expect(0);
    from.rename("work", "Work");

    assertThat(run("--mirror").expect(0).out()).doesNotContain("removed");
    assertThat(newServer.commands("DELETE")).isEmpty();
  }

  /** Each folder has one message in common with the others, for which no other copy may answer. */
  private void assertGoesTo(String... renames) {
    Map<String, String> patterns = new TreeMap<>();
    for (String rename : renames) {
      String[] names = rename.split(" -> ", -1);
      ScriptedMailbox folder = from.mailbox(ModifiedUtf7.encode(names[0]));
      folder.add(letters(9, 9)).add(letters(10 + patterns.size(), 10 + patterns.size()));
      patterns.put(names[0], names[1]);
    }
    for (ledger = 0; ledger < 2; ledger++) {
      String summary = run().expect(0).out();
      Map<String, List<String>> mail = to.mail();
      assertThat(mail).hasSize(1 + renames.length);
      patterns.forEach(
          (name, pattern) -> {
            String got =
                mail.keySet().stream().filter(key -> key.matches(pattern)).findFirst().orElse("");
            assertThat(mail.get(got))
                .as("%s in %s", name, mail.keySet())
                .isEqualTo(from.mailbox(ModifiedUtf7.encode(name)).texts());
            assertThat(summary.contains(name.strip() + ": goes to " + got + ","))
                .as(summary)
                .isEqualTo(!got.equals(name));
          });
    }
    job("verify").expect(0);
  }

  private void assertAllArrives(String... options) {
    run(options).expect(0);
    assertThat(to.mail()).containsOnlyKeys(from.mail().keySet());
    from.mail()
        .forEach(
            (name, texts) ->
                assertThat(to.mail().get(name)).containsExactlyInAnyOrderElementsOf(texts));
  }

  private Cli.Result run(String... options) {
    return job("run", options);
  }

  private Cli.Result job(String command, String... options) {
    Stream<Object> job = Stream.of(command, oldServer.location(), newServer.location());
    return new Cli()
        .env("XDG_STATE_HOME", dir.resolve("state" + ledger))
        .env("MAILMEND_SOURCE_PASSWORD", "secret")
        .env("MAILMEND_DEST_PASSWORD", "secret")
        .run(Stream.concat(job, Stream.of(options)).toArray());
  }
}
