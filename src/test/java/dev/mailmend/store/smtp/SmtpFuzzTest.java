package dev.mailmend.store.smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Content;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded noise for the client's reader of replies and its writer of messages. */
class SmtpFuzzTest {
  private static final int ROUNDS = 10_000;
  private static final String[] OF_REPLIES = {
    "\r\n250 ",
    "\r\n250-",
    "\n552 5.5.3",
    "\r\n354",
    "\r\n",
    "\r",
    "\n",
    "25",
    "999 ",
    "-",
    " ",
    "ok",
    "\0",
    "\u00fc",
    "\u00c3\u00bc",
    "\u00c2\u0085",
    "\u00ed\u00b2\u0080",
    "\u001b[2J",
    "x".repeat(3000)
  };
  private static final String[] OF_MESSAGES = {"\r\n", "\r", "\n", ".", ".", "a"};

  private final Random random = new Random(5321);

  @Test
  void aReplyIsRefusedOrGoesOnAsExactlyOneReply() throws IOException {
    int read = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String noise =
          (random.nextBoolean() ? "550-" : "250") + noise(OF_REPLIES) + "\r\n250 end\r\n";
      Reply reply;
      try {
        reply = Reply.read(new ByteArrayInputStream(noise.getBytes(ISO_8859_1)));
      } catch (ProtocolException | EOFException e) {
        assertThat(e.getMessage()).doesNotContain("\n", "\r", "\u001b");
        continue;
      }
      var again = new ByteArrayInputStream(reply.toBytes());
      assertThat(Reply.read(again)).as(noise).isEqualTo(reply);
      assertThat(again.available()).isZero();
      assertThat(reply.toRecipient().toString()).doesNotContain("\n", "\r", "\u001b");
      read++;
    }
    assertThat(read).isGreaterThan(ROUNDS / 4);
  }

  @Test
  void aLongReplyWithLatin1IsReadToItsEnd() throws IOException {
    String text = "550-f\u00fcr\r\n".repeat(500) + "550 end\r\n";
    var in = new ByteArrayInputStream(text.getBytes(ISO_8859_1));
    assertThat(new String(Reply.read(in).toBytes(), ISO_8859_1)).startsWith("550-f\u00fcr\r\n");
    assertThat(in.available()).isZero();
  }

  @Test
  void noServerFindsAnEarlierEndOfAMessageOrAnotherSize() throws IOException {
    for (int round = 0; round < ROUNDS; round++) {
      String text = noise(OF_MESSAGES);
      byte[] bytes = text.getBytes(ISO_8859_1);
      MessageMeasurer measured = MessageMeasurer.of(Content.of(bytes));
      var wire = new ByteArrayOutputStream();
      DataWriter writer = new DataWriter(wire, measured.crEndsLines());
      int cut = random.nextInt(bytes.length + 1);
      writer.write(bytes, 0, cut);
      writer.write(bytes, cut, bytes.length - cut);
      writer.finish();

      String sent = "\r\n" + wire.toString(ISO_8859_1);
      assertThat(sent).endsWith("\r\n.\r\n");
      String framed = sent.substring(0, sent.length() - 3);
      assertThat(framed).as(text).doesNotContain("\r.\r", "\r.\n", "\n.\r", "\n.\n");
      String received = framed.replace("\r\n.", "\r\n").substring(2);
      assertThat(measured.size()).as(text).isEqualTo(received.length());
      assertThat(withoutLineEnds(received)).isEqualTo(withoutLineEnds(text));
    }
  }

  private static String withoutLineEnds(String text) {
    return text.replace("\r", "").replace("\n", "");
  }

  private String noise(String[] pieces) {
    StringBuilder text = new StringBuilder();
    for (int left = random.nextInt(10); left > 0; left--) {
      text.append(pieces[random.nextInt(pieces.length)]);
    }
    return text.toString();
  }
}
