package dev.mailmend.gateway;

import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Mends each message on its way from a client to the next hop, and logs the outcome. Many threads
 * call it at once.
 */
public interface MessageHandler {
  /** Takes the message to {@link NextHop.Forwarding#deliver}, and returns what that said. */
  Carried carry(Mail mail, NextHop.Forwarding forwarding) throws IOException;

  /** Called once for each message that was delivered or refused. */
  void report(Report report);

  /** The next hop's verdict, and what mending found and did. */
  record Carried(Reply reply, int findings, Form form) {
    /** A verdict on a message that was not mended. */
    public static Carried of(Reply reply) {
      return new Carried(reply, 0, Form.UNCHANGED);
    }
  }

  /** How a message went on. */
  enum Form {
    UNCHANGED,
    MENDED,
    /** The message went on unchanged, because mending it failed. */
    UNMENDABLE;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * How a transaction ended, without anything of the message's content.
   *
   * @param id also in the Received field
   * @param recipients how many were accepted
   * @param cause of a failure, which the client was not told
   * @param delay from the end of the message to the verdict
   */
  record Report(
      String id,
      String client,
      String sender,
      int recipients,
      long size,
      Carried outcome,
      @Nullable String cause,
      Duration delay) {
    /** Returns the verdict as one word: delivered, deferred or refused. */
    public String status() {
      Reply reply = outcome.reply();
      return reply.accepted() ? "delivered" : reply.permanent() ? "refused" : "deferred";
    }
  }
}
