package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.DirectDelivery;
import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.gateway.hop.PathCommand;
import dev.mailmend.io.Closeables;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.registry.StoreAccess;
import dev.mailmend.store.smtp.Extensions;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** A local store as the next hop. It takes every recipient, and keeps one copy. */
final class FinalDelivery implements NextHop {
  private static final Extensions EXTENSIONS =
      Extensions.of(List.of(Extensions.EIGHT_BIT, Extensions.UTF8));

  /** Each writes one group at a time, so large messages have one of their own. */
  private final DirectDelivery small;

  private final DirectDelivery large;
  private final Path arrivals;

  /** Creates the store, so that a gateway that could not write does not start. */
  FinalDelivery(StoreAccess place, Path arrivals) throws IOException {
    this.arrivals = arrivals;
    small = new DirectDelivery(place, null);
    large = new DirectDelivery(place, null);
    try (Sink sink = place.sink(List.of(Folder.TOP), null)) {
      sink.open(Folder.TOP).close();
    }
  }

  @Override
  public Extensions extensions() {
    return EXTENSIONS;
  }

  @Override
  public void probe() throws IOException {
    if (!Files.isDirectory(arrivals)
        || !Files.isWritable(arrivals)
        || arrivals.toFile().getUsableSpace() == 0) {
      throw new IOException("cannot write to " + arrivals);
    }
  }

  @Override
  public boolean isFinal() {
    return true;
  }

  @Override
  public Forwarding begin(boolean verdictForEach, int traceRoom) {
    return new Forwarding() {
      @Override
      public Reply mail(List<String> xforwards, PathCommand mail) {
        return Objects.requireNonNullElse(mail.refusalOfUnknown(), new Reply(250, "2.1.0 Ok"));
      }

      @Override
      public Reply recipient(PathCommand rcpt) {
        return rcpt.address().isBlank()
            ? new Reply(501, "5.1.3 The recipient is empty")
            : Objects.requireNonNullElse(rcpt.refusalOfUnknown(), new Reply(250, "2.1.5 Ok"));
      }

      @Override
      public boolean fits(Content content) {
        return true;
      }

      @Override
      public List<Reply> deliver(Mail mail, List<PathCommand> recipients) throws IOException {
        (mail.content().size() > Content.MEMORY_LIMIT ? large : small).deliver(mail);
        Reply stored = new Reply(250, "2.0.0 Ok: stored as " + mail.entry().id());
        return Collections.nCopies(recipients.size(), stored);
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public void close() throws IOException {
    Closeables.closeAll(List.of(small, large));
  }
}
