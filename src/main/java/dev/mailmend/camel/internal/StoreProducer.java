package dev.mailmend.camel.internal;

import dev.mailmend.job.state.SharedState;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.support.DefaultAsyncProducer;
import org.jspecify.annotations.Nullable;

/**
 * The end of a route. A job's message goes through the ledger; any other is written at once, and
 * enters only the change record.
 */
public final class StoreProducer extends DefaultAsyncProducer {
  private final @Nullable DirectDelivery direct;
  private SharedState.@Nullable Share<ChangeRecord> changes;

  /**
   * @param direct null for an endpoint that only its own job sends to
   */
  public StoreProducer(Endpoint endpoint, @Nullable DirectDelivery direct) {
    super(endpoint);
    this.direct = direct;
  }

  @Override
  public boolean process(Exchange exchange, AsyncCallback callback) {
    if (ForeignMail.carriesField(exchange)
        && exchange.getProperty(Exchange.EXCEPTION_CAUGHT) != null) {
      // An error handler has a field's text here. The message fails next, and comes here itself.
      callback.done(true);
      return true;
    }
    try {
      MailInFlight mail = MailInFlight.of(exchange);
      MailInFlight.Owner owner = mail.owner();
      Completion completion = new Completion(callback);
      if (owner != null && owner.deliver(mail, getEndpoint(), exchange, completion)) {
        return completion.wasAtOnce;
      }
      deliverDirectly(mail, mail.pickedFolder(exchange));
    } catch (IOException | RuntimeException e) {
      exchange.setException(e);
    }
    callback.done(true);
    return true;
  }

  @Override
  protected synchronized void doStop() throws IOException {
    try (Closeable record = changes;
        Closeable sink = direct) {
      changes = null;
    }
  }

  private void deliverDirectly(MailInFlight inFlight, @Nullable Folder picked) throws IOException {
    Mail mail = inFlight.mended();
    Folder folder = picked == null ? mail.folder() : picked;
    String id =
        Objects.requireNonNull(direct)
            .deliver(
                new Mail(folder, mail.entry(), mail.content(), mail.envelope(), mail.origin()));
    if (inFlight.mending().hasFindings()) {
      ChangeRecord record = changeRecord();
      record.add(inFlight.original(), inFlight.mending(), folder, id);
      record.sync();
    }
  }

  private synchronized ChangeRecord changeRecord() throws IOException {
    if (changes == null) {
      changes = ((StoreEndpoint) getEndpoint()).openChanges();
    }
    return changes.get();
  }

  /** Notes whether the callback came before the call returned, which Camel wants to be told. */
  private static final class Completion implements AsyncCallback {
    private final AsyncCallback callback;
    private boolean wasAtOnce;

    Completion(AsyncCallback callback) {
      this.callback = callback;
    }

    @Override
    public void done(boolean atOnce) {
      if (atOnce) {
        wasAtOnce = true;
      }
      callback.done(atOnce);
    }
  }
}
