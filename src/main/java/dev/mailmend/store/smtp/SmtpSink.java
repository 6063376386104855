package dev.mailmend.store.smtp;

import dev.mailmend.io.net.Access;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An SMTP or LMTP server as a destination. Connections are kept from one folder to the next. */
public final class SmtpSink implements Sink {
  private final SmtpClient client;
  private final @Nullable Sending sending;
  private final Deque<SmtpConnection> idle = new ConcurrentLinkedDeque<>();
  private final PartialDeliveries recent = new RecentDeliveries();
  private Supplier<PartialDeliveries> partial = () -> recent;

  /** Without {@code sending}, each message goes with its own envelope. */
  public SmtpSink(Location.Remote server, Access access, @Nullable Sending sending) {
    client = new SmtpClient(server, access);
    this.sending = sending;
  }

  @Override
  public void remember(Supplier<PartialDeliveries> lasting) {
    partial = lasting;
  }

  @Override
  public FolderWriter open(Folder folder) throws IOException {
    Envelope checked = sending == null ? null : Addresses.checked(sending.envelope());
    SmtpConnection kept = idle.poll();
    return new SmtpWriter(
        client,
        kept != null ? kept : client.connect(),
        this::keep,
        partial.get(),
        checked,
        sending != null && sending.utf8Headers(),
        sending != null && sending.force8bit());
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
