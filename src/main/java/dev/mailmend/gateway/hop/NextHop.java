package dev.mailmend.gateway.hop;

import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Where the gateway's mail goes. Any thread may call it. A client gets 4xx for what it throws. */
public interface NextHop extends Closeable {
  /** Returns the SMTP extensions that the next hop supports. */
  Extensions extensions() throws IOException;

  /** Throws if it could not take mail now. */
  void probe() throws IOException;

  /** Whether it is a mailbox, where the envelope ends. */
  boolean isFinal();

  /**
   * Begins the dealings for one message.
   *
   * @param verdictForEach whether the client can be given a verdict for each recipient
   * @param traceRoom about how many bytes the gateway will add to the message
   */
  Forwarding begin(boolean verdictForEach, int traceRoom);

  /** One message's dealings with the next hop. Closing it before {@link #deliver} gives it up. */
  interface Forwarding extends AutoCloseable {
    /** The XFORWARD commands are those that the client sent for this transaction. */
    Reply mail(List<String> xforwards, PathCommand mail) throws IOException;

    Reply recipient(PathCommand rcpt) throws IOException;

    /** Tells whether the content is within the size that the next hop has announced. */
    boolean fits(Content content) throws IOException;

    /**
     * Returns a verdict for each of these accepted recipients, which is positive only once the next
     * hop has the message for good. It may be called again for those that were refused.
     */
    List<Reply> deliver(Mail mail, List<PathCommand> recipients) throws IOException;

    @Override
    void close();
  }
}
