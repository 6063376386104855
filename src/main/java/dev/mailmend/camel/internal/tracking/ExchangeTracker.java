package dev.mailmend.camel.internal.tracking;

import dev.mailmend.camel.internal.job.JobMessage;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.component.seda.SedaEndpoint;
import org.apache.camel.spi.CamelEvent;
import org.apache.camel.support.EventNotifierSupport;
import org.apache.camel.support.SynchronizationAdapter;

/**
 * Keeps a message's entry open for as long as any exchange runs for it, or any queue holds it. The
 * next holder always takes hold before the last lets go, so no timing can close an entry early.
 */
public final class ExchangeTracker extends EventNotifierSupport {
  /** On the copy that a wire tap makes, until that starts. */
  private static final String TAPPED = "mailmend.tapped";

  /** On an exchange while it is being sent to a queue. */
  private static final String QUEUED = "mailmend.queued";

  private final Map<SedaEndpoint, HoldingStep> queues = new ConcurrentHashMap<>();

  private record Parked(List<OpenMessages.Parking> parkings) {
    static Parked at(HoldingStep step, Exchange exchange) {
      return new Parked(
          messagesOn(exchange).stream()
              .map(message -> message.open().park(message, step))
              .filter(Objects::nonNull)
              .toList());
    }

    void end() {
      parkings.forEach(OpenMessages.Parking::end);
    }
  }

  public ExchangeTracker() {
    setIgnoreCamelContextInitEvents(true);
    setIgnoreCamelContextEvents(true);
    setIgnoreServiceEvents(true);
    setIgnoreExchangeCompletedEvent(true);
    setIgnoreExchangeFailedEvents(true);
    setIgnoreExchangeRedeliveryEvents(true);
    setIgnoreStepEvents(true);
  }

  @Override
  public void notify(CamelEvent event) {
    if (event instanceof CamelEvent.ExchangeCreatedEvent created) {
      started(created.getExchange());
    } else if (event instanceof CamelEvent.ExchangeSendingEvent sending) {
      sending(sending.getExchange(), RouteShape.unwrapped(sending.getEndpoint()));
    } else if (event instanceof CamelEvent.ExchangeSentEvent sent) {
      sent(sent.getExchange(), RouteShape.unwrapped(sent.getEndpoint()));
    } else if (event instanceof CamelEvent.RouteStartingEvent starting) {
      StepObserver.install(starting.getRoute());
    }
  }

  static void beforeTap(Exchange exchange, HoldingStep tap) {
    Parked parked = Parked.at(tap, exchange);
    if (!parked.parkings().isEmpty()) {
      exchange.setProperty(TAPPED, parked);
    }
  }

  static void afterTap(Exchange exchange, boolean failed) {
    if (exchange.removeProperty(TAPPED) instanceof Parked parked && failed) {
      parked.end();
    }
  }

  /**
   * Holds the message until the exchange is done.
   *
   * @param detached true if no other exchange waits for this one, and could handle its failure
   */
  static void follow(JobMessage message, Exchange exchange, boolean detached) {
    if (message.entry().hold()) {
      message.open().started();
      whenDone(
          exchange,
          false,
          done -> {
            if (detached) {
              message.exchangeEnded(done);
            }
            message.entry().release();
            message.open().ended();
          });
    }
  }

  /**
   * @param travels whether the action goes along with a copy of the exchange into a queue
   */
  static void whenDone(
      Exchange exchange, boolean travels, java.util.function.Consumer<Exchange> action) {
    exchange
        .getExchangeExtension()
        .addOnCompletion(
            new SynchronizationAdapter() {
              @Override
              public void onDone(Exchange done) {
                action.accept(done);
              }

              @Override
              public boolean allowHandover() {
                return travels;
              }
            });
  }

  private static List<JobMessage> messagesOn(Exchange exchange) {
    JobMessage message = JobMessage.trackedOn(exchange);
    return message == null ? CollectingStep.membersOf(exchange) : List.of(message);
  }

  private static void started(Exchange exchange) {
    CollectingStep.adoptMember(exchange);
    Parked tapped = exchange.removeProperty(TAPPED) instanceof Parked parked ? parked : null;
    exchange.removeProperty(QUEUED);
    messagesOn(exchange).forEach(message -> follow(message, exchange, tapped != null));
    if (tapped != null) {
      tapped.end();
    }
  }

  private void sending(Exchange exchange, Endpoint endpoint) {
    List<JobMessage> messages = messagesOn(exchange);
    if (endpoint instanceof SedaEndpoint queue && !messages.isEmpty()) {
      Parked parked = Parked.at(queues.computeIfAbsent(queue, HoldingStep::of), exchange);
      exchange.setProperty(QUEUED, parked);
      whenDone(
          exchange,
          true,
          done -> {
            // If the sender waited for the queue's route, the outcome is the sender's to handle.
            if (!done.equals(exchange)) {
              messages.forEach(message -> message.exchangeEnded(done));
            }
            parked.end();
          });
    }
  }

  private static void sent(Exchange exchange, Endpoint endpoint) {
    if (endpoint instanceof SedaEndpoint
        && exchange.removeProperty(QUEUED) instanceof Parked parked) {
      StepObserver.markEndedEarly(exchange, !exchange.getPattern().isOutCapable());
      if (exchange.getException() != null) {
        parked.end();
      }
    } else if (RouteShape.isExit(endpoint)
        && !exchange.isFailed()
        && exchange.getProperty(Exchange.EXCEPTION_CAUGHT) == null) {
      messagesOn(exchange).forEach(message -> message.passedOn(exchange));
    }
  }
}
