package dev.mailmend.gateway;

import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Mends each message on its way from a client to the next hop, and logs what happens. Many threads
 * call it at once.
 */
public interface MessageHandler {
  /** Mends the message and sends it. If it throws first, the client keeps the message. */
  Carried carry(Handover handover) throws IOException;

  /** Called once for each message that was delivered or refused. */
  void report(Report report);

  /** Called for each negative reply to a client, be it the gateway's own or the next hop's. */
  void refused(Refusal refusal);

  /** Tells of trouble that concerns no one message. */
  void warn(String trouble);

  /** What mending found and did. */
  record Carried(int findings, Form form) {
    public static final Carried UNTOUCHED = new Carried(0, Form.UNCHANGED);
  }

  /** How a message went on. */
  enum Form {
    UNCHANGED,
    MENDED,
    /** The message went on unchanged, because of a limit, a refusal or {@code --report-only}. */
    WITHHELD,
    /** The message went on unchanged, because mending it failed. */
    UNMENDABLE;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * A negative reply.
   *
   * @param step a command that the gateway knows, in lower case, or {@code connect} or {@code
   *     other}; never the client's own text, which may be that of a message
   * @param recipient whom it concerns, if only one recipient
   */
  record Refusal(String client, String step, @Nullable String recipient, Reply reply) {}

  /**
   * How a transaction ended, without anything of the message's content.
   *
   * @param id also in the Received field and the change record
   * @param recipients how many were accepted
   * @param reply positive if any recipient has the message
   * @param cause of a failure, which the client was not told
   * @param delay from the end of the message to the verdict
   */
  record Report(
      String id,
      String client,
      String sender,
      int recipients,
      long size,
      Carried carried,
      Reply reply,
      @Nullable String cause,
      Duration delay) {
    /** Returns the verdict as one word: delivered, deferred or refused. */
    public String status() {
      return reply.accepted() ? "delivered" : reply.permanent() ? "refused" : "deferred";
    }
  }
}
