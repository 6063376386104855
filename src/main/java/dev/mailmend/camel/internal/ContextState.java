package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.tracking.ExchangeTracker;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.camel.internal.tracking.StepObserver;
import dev.mailmend.job.state.SharedState;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.camel.CamelContext;
import org.apache.camel.ExtendedCamelContext;
import org.apache.camel.Route;
import org.jspecify.annotations.Nullable;

/** What all mailmend endpoints of one Camel context share. */
public final class ContextState {
  private final CamelContext context;
  private final SharedState files = new SharedState();
  private final Map<Route, Boolean> endsInStores = new WeakHashMap<>();
  private @Nullable ExchangeTracker tracker;

  private ContextState(CamelContext context) {
    this.context = context;
  }

  public static synchronized ContextState of(CamelContext context) {
    ExtendedCamelContext plugins = context.getCamelContextExtension();
    ContextState state = plugins.getContextPlugin(ContextState.class);
    if (state == null) {
      state = new ContextState(context);
      plugins.addContextPlugin(ContextState.class, state);
    }
    return state;
  }

  public SharedState files() {
    return files;
  }

  /** Starts the tracker when a job first needs it, since its events cost every exchange time. */
  public synchronized void startTracking() {
    if (tracker == null) {
      tracker = new ExchangeTracker();
      context.getManagementStrategy().addEventNotifier(tracker);
    }
    context.getRoutes().forEach(StepObserver::install);
  }

  /** Whether all that a stock consumer feeds into this route is stored, and none is sent on. */
  synchronized boolean endsInStores(Route route) {
    // Whoever sends to direct: or seda: may go on with the message.
    return endsInStores.computeIfAbsent(
        route,
        unused ->
            !RouteShape.linksRoutes(route.getEndpoint()) && RouteShape.of(route).endsInStores());
  }
}
