package dev.mailmend.gateway;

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

  Forwarding begin();

  /** One transaction with the next hop. Closing it before {@link #deliver} gives it up. */
  interface Forwarding extends AutoCloseable {
    /** The XFORWARD commands are those that the client sent for this transaction. */
    Reply mail(List<String> xforwards, PathCommand mail) throws IOException;

    Reply recipient(PathCommand rcpt) throws IOException;

    /** Returns a positive reply only once the next hop has taken the message for good. */
    Reply deliver(Mail mail) throws IOException;

    @Override
    void close();
  }
}
