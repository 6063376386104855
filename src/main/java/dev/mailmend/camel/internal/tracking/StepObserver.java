package dev.mailmend.camel.internal.tracking;

import dev.mailmend.camel.internal.MailInFlight;
import org.apache.camel.Channel;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Route;
import org.apache.camel.processor.ChoiceProcessor;
import org.apache.camel.processor.FilterProcessor;
import org.apache.camel.processor.SamplingThrottler;
import org.apache.camel.processor.StopProcessor;
import org.apache.camel.processor.WireTapProcessor;
import org.apache.camel.processor.idempotent.IdempotentConsumer;
import org.apache.camel.spi.CamelInternalProcessorAdvice;
import org.apache.camel.spi.InternalProcessor;
import org.jspecify.annotations.Nullable;

/**
 * Sees each exchange enter one step of a route. It keeps no state in Camel, so it can be added to a
 * route that is running.
 */
public final class StepObserver implements CamelInternalProcessorAdvice<Object> {
  private static final String ENDED_EARLY = "mailmend.endedEarly";

  private final @Nullable CollectingStep before;
  private final @Nullable CollectingStep collecting;
  private final @Nullable HoldingStep tap;
  private final boolean mayEnd;

  /**
   * @param before the collecting step whose first inner step this is
   */
  private StepObserver(Processor step, @Nullable CollectingStep before) {
    this.before = before;
    this.collecting = CollectingStep.of(step);
    this.tap = step instanceof WireTapProcessor wireTap ? HoldingStep.of(wireTap) : null;
    this.mayEnd =
        collecting != null
            || step instanceof FilterProcessor
            || step instanceof ChoiceProcessor
            || step instanceof StopProcessor
            || step instanceof IdempotentConsumer
            || step instanceof SamplingThrottler;
  }

  /** Adds an observer to each step of the route that has none. */
  public static synchronized void install(Route route) {
    install(route.getProcessor(), null);
    route.getOnExceptions().forEach(handler -> install(handler, null));
  }

  /**
   * Whether the exchange's last step dropped it or handed it on, so that it reached no end itself.
   */
  public static boolean endedEarly(Exchange exchange) {
    return exchange.getProperty(ENDED_EARLY) != null;
  }

  static void markEndedEarly(Exchange exchange, boolean early) {
    exchange.setProperty(ENDED_EARLY, early ? true : null);
  }

  /** Returns the collecting step if no inner step has been found for it yet. */
  private static @Nullable CollectingStep install(
      @Nullable Object step, @Nullable CollectingStep before) {
    if (step == null) {
      return before;
    }
    if (step instanceof Channel channel && step instanceof InternalProcessor advised) {
      if (advised.getAdvice(StepObserver.class) == null) {
        StepObserver observer = new StepObserver(channel.getNextProcessor(), before);
        advised.addAdvice(observer);
        install(channel.getNextProcessor(), observer.collecting);
      }
      return null;
    }
    CollectingStep pending = before;
    for (Object child : RouteShape.childrenOf(step)) {
      pending = install(child, pending);
    }
    return pending;
  }

  @Override
  public @Nullable Object before(Exchange exchange) {
    if (before != null) {
      before.leave(exchange);
    }
    markEndedEarly(exchange, mayEnd && MailInFlight.last(exchange) != null);
    if (collecting != null) {
      collecting.enter(exchange);
    } else if (tap != null) {
      ExchangeTracker.beforeTap(exchange, tap);
    }
    return null;
  }

  @Override
  public void after(Exchange exchange, @Nullable Object unused) {
    boolean failed =
        exchange.getException() != null
            || Boolean.TRUE.equals(exchange.getExchangeExtension().getErrorHandlerHandled());
    if (collecting != null && failed) {
      collecting.reject(exchange);
    } else if (tap != null) {
      ExchangeTracker.afterTap(exchange, failed);
    }
  }

  @Override
  public boolean hasState() {
    return false;
  }
}
