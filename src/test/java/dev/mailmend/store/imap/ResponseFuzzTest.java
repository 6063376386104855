package dev.mailmend.store.imap;

import static dev.mailmend.store.imap.Fixtures.folder;
import static dev.mailmend.store.imap.Fixtures.mail;
import static dev.mailmend.store.imap.ScriptedMailbox.letters;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Folder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Damages one reply of a whole conversation at random. The client must go on or fail with words of
 * its own. {@code -Dfuzz.seeds=N} plays more seeds.
 */
class ResponseFuzzTest {
  private static final Access HASTY =
      new Access(() -> "secret", false, null, null, false, Duration.ofMillis(40));

  /** About as many commands as a conversation has. */
  private static final int REPLIES = 32;

  private static final List<String> PIECES =
      List.of(
          "(",
          ")",
          "((((",
          "\"",
          "\\",
          " ",
          "\0",
          "\377",
          "\r\n",
          "\n",
          "[",
          "]",
          "{",
          "}",
          "*",
          "+",
          "{3}\r\n",
          "{99999999999}\r\n",
          "~{0}\r\n",
          "NIL",
          "-1",
          "0",
          ":",
          ",",
          "2147483647",
          "4294967296",
          "99999999999999999999",
          " X (a (b \"c",
          " BODY[] ",
          "<",
          "&",
          "&-&AA",
          "\r\n* 1 EXPUNGE",
          "\r\n* 0 EXPUNGE",
          "\r\n* VANISHED 1:",
          "\r\n* 5 UIDFETCH (",
          "\r\n* LIST",
          "\r\n* 2000000000 EXISTS",
          "\r\n* OK [UIDNEXT]",
          "\r\n* BYE",
          "\r\n* CAPABILITY");

  @Test
  void noReplyHangsTheClientOrBreaksOutOfIt() {
    long failed =
        IntStream.range(0, Integer.getInteger("fuzz.seeds", 250))
            .filter(
                seed ->
                    assertTimeoutPreemptively(
                        Duration.ofMinutes(2), () -> fails(seed), "seed " + seed))
            .count();
    assertThat(failed).as("conversations in which the damage was noticed").isPositive();
  }

  private static boolean fails(int seed) throws IOException {
    var random = new Random(seed * 0x9E3779B97F4A7C15L);
    var left = new AtomicInteger(random.nextInt(REPLIES));
    try (var server = new ScriptedServer();
        var source = new ImapSource(server.location(), HASTY);
        var sink = new ImapSink(server.location(), HASTY)) {
      var account = new ScriptedAccount(server);
      account.mailbox("INBOX").add(letters(1, 3));
      server.offer(
          "NAMESPACE UIDPLUS MULTIAPPEND APPENDLIMIT=900 MESSAGELIMIT=500"
              + (seed % 4 == 0 ? " UIDONLY" : ""));
      server.on("ENABLE", "* ENABLED UIDONLY", "OK done");
      server.on(
          "NAMESPACE", "* NAMESPACE ((\"\" \"/\" \"X\" (\"a\"))) NIL ((\"P/\" \"/\"))", "OK done");
      server.bendReplies(reply -> left.getAndDecrement() == 0 ? damaged(reply, random) : reply);
      for (Folder folder : source.folders()) {
        source.read(folder, new Fixtures.Seen());
      }
      sink.open(folder("new")).write(List.of(mail("a", "\\Seen"), mail("b")));
      return false;
    } catch (StoreException named) {
      return true;
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      throw new AssertionError("seed " + seed, e);
    }
  }

  private static List<String> damaged(List<String> reply, Random random) {
    List<String> lines = new ArrayList<>(reply);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int index = random.nextInt(lines.size());
      String line = lines.get(index);
      int from = random.nextInt(line.length() + 1);
      int to =
          random.nextInt(5) == 0
              ? line.length()
              : Math.min(line.length(), from + random.nextInt(4));
      String piece = PIECES.get(random.nextInt(PIECES.size()));
      int times = random.nextInt(20) == 0 ? 5000 : random.nextInt(3);
      lines.set(index, line.substring(0, from) + piece.repeat(times) + line.substring(to));
    }
    return lines;
  }
}
