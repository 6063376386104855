package dev.mailmend.store.smtp;

import dev.mailmend.io.net.Access;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** An SMTP or LMTP server as a destination. Connections are kept from one folder to the next. */
public final class SmtpSink implements Sink {
  private final SmtpClient client;
  private final @Nullable Envelope envelope;
  private final Deque<SmtpConnection> idle = new ConcurrentLinkedDeque<>();
  private volatile boolean utf8Headers;

  /** Without an envelope, each message goes with its own. */
  public SmtpSink(Location.Remote server, Access access, @Nullable Envelope envelope) {
    client = new SmtpClient(server, access);
    this.envelope = envelope;
  }

  /**
   * Says that headers hold raw UTF-8 by design, so that SMTPUTF8 is declared for them. It is not
   * for accidental 8-bit bytes: a relay bounces such a message if a later hop lacks the extension.
   */
  public SmtpSink withUtf8Headers(boolean value) {
    utf8Headers = value;
    return this;
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Envelope checked = envelope == null ? null : Addresses.checked(envelope);
    SmtpConnection kept = idle.poll();
    return new SmtpWriter(
        client, kept != null ? kept : client.connect(), this::keep, checked, utf8Headers);
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) {
    return 0;
  }

  @Override
  public boolean listable() {
    return false;
  }

  @Override
  public void close() {
    for (SmtpConnection kept = idle.poll(); kept != null; kept = idle.poll()) {
      kept.close();
    }
  }

  private void keep(SmtpConnection connection) {
    if (connection.isOpen()) {
      idle.push(connection);
    }
  }
}
