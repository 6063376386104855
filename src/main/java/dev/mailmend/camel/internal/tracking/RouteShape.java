package dev.mailmend.camel.internal.tracking;

import dev.mailmend.camel.internal.MendingStep;
import dev.mailmend.camel.internal.StoreComponent;
import dev.mailmend.camel.internal.StoreEndpoint;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.Providers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.camel.CamelContext;
import org.apache.camel.Channel;
import org.apache.camel.DelegateProcessor;
import org.apache.camel.Endpoint;
import org.apache.camel.EndpointAware;
import org.apache.camel.Navigate;
import org.apache.camel.Processor;
import org.apache.camel.Route;
import org.apache.camel.processor.Enricher;
import org.apache.camel.processor.RecipientList;
import org.apache.camel.processor.RoutingSlip;
import org.apache.camel.processor.SendDynamicProcessor;
import org.apache.camel.processor.WireTapProcessor;
import org.apache.camel.processor.errorhandler.RedeliveryErrorHandler;
import org.apache.camel.spi.InterceptSendToEndpoint;
import org.jspecify.annotations.Nullable;

/** Where the mail of a route can go, as far as its steps and the routes behind them show. */
public final class RouteShape {
  private static final Set<String> LINKS = Set.of("direct", "seda");

  /** Endpoints that look at a message or change it, and keep nothing. */
  private static final Set<String> STEPS =
      Set.of(
          "mailmend",
          "bean",
          "class",
          "controlbus",
          "dataformat",
          "language",
          "log",
          "mock",
          "validator");

  private final Set<StoreEndpoint> stores = new LinkedHashSet<>();
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private boolean straight;
  private boolean ofCommand;
  private boolean polled;
  private boolean computesStores;
  private boolean computesAnything;
  private boolean maySendOn;
  private boolean complete = true;

  private RouteShape() {}

  /** The shape of a command's route: mending, and then its one destination. */
  public static RouteShape straight() {
    RouteShape shape = new RouteShape();
    shape.straight = true;
    shape.ofCommand = true;
    return shape;
  }

  /**
   * Works out the shape of a route from its steps.
   *
   * @param route null for a consumer whose messages are polled
   */
  public static RouteShape of(@Nullable Route route) {
    RouteShape shape = new RouteShape();
    if (route == null) {
      shape.polled = true;
    } else {
      shape.visit(route, false);
      shape.straight = shape.stores.size() == 1 && isPlainLine(route);
    }
    return shape;
  }

  /** The one store that the route itself sends to, or else the one in the routes behind it. */
  public static Optional<StoreEndpoint> nextHopOf(Route route) {
    RouteShape own = new RouteShape();
    own.seen.addAll(route.getCamelContext().getRoutes());
    own.visit(route.getProcessor(), route.getCamelContext(), false);
    List<StoreEndpoint> found = own.stores.isEmpty() ? of(route).stores() : own.stores();
    return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
  }

  /** Whether only mailmend's own steps lie before its one destination, and nothing after it. */
  public boolean isStraight() {
    return straight;
  }

  /** False for the route of a command, where nothing reads the properties of an exchange. */
  public boolean hasUserSteps() {
    return !ofCommand;
  }

  public boolean isPolled() {
    return polled;
  }

  /** False if some direct: or seda: leads to no route, at least not yet. */
  public boolean isComplete() {
    return complete;
  }

  /** The stores that the route names, apart from those of its error handlers. */
  public List<StoreEndpoint> stores() {
    return List.copyOf(stores);
  }

  /** Whether the user's own steps are where the mail is meant to go. */
  public boolean hasNoStore() {
    return stores.isEmpty() && !computesStores && !computesAnything;
  }

  /** Whether it is certain that no mail goes to a store which the route does not name. */
  public boolean namesAllStores() {
    return complete && !computesStores && !computesAnything;
  }

  /** Whether there is a store, and no destination is in transit or unknown. */
  public boolean endsInStores() {
    return !hasNoStore() && complete && !maySendOn && !computesAnything;
  }

  public static boolean linksRoutes(Endpoint endpoint) {
    return LINKS.contains(schemeOf(endpoint.getEndpointUri()));
  }

  /**
   * Whether mail that is sent to the endpoint has left the routes for something that is no store.
   */
  static boolean isExit(Endpoint endpoint) {
    return !(endpoint instanceof StoreEndpoint
        || linksRoutes(endpoint)
        || STEPS.contains(schemeOf(endpoint.getEndpointUri())));
  }

  /** The endpoint itself, if a test or an interceptor has wrapped it. */
  public static Endpoint unwrapped(Endpoint endpoint) {
    return endpoint instanceof InterceptSendToEndpoint wrapper
        ? unwrapped(wrapper.getOriginalEndpoint())
        : endpoint;
  }

  /** The steps that lie directly inside a step. */
  static List<?> childrenOf(Object step) {
    List<?> children =
        step instanceof Navigate<?> parent && parent.hasNext() ? parent.next() : null;
    return children == null ? List.of() : children;
  }

  /**
   * @param afterError whether only a failed message comes here
   */
  private void visit(Route route, boolean afterError) {
    if (seen.add(route)) {
      visit(route.getProcessor(), route.getCamelContext(), afterError);
      route.getOnExceptions().forEach(handler -> visit(handler, route.getCamelContext(), true));
    }
  }

  private void visit(@Nullable Object step, CamelContext context, boolean afterError) {
    if (step == null || !seen.add(step)) {
      return;
    }
    if (step instanceof EndpointAware sender) {
      visit(sender.getEndpoint(), afterError);
    } else if (step instanceof WireTapProcessor tap) {
      visitComputed(tap.getUri(), context, afterError);
    } else if (step instanceof SendDynamicProcessor sender) {
      visitComputed(sender.getUri(), context, afterError);
    } else if (step instanceof RecipientList || step instanceof RoutingSlip) {
      computesAnything = true;
    } else if (step instanceof Enricher) {
      maySendOn = true;
    }
    childrenOf(step).forEach(child -> visit(child, context, afterError));
    if (step instanceof Channel channel
        && channel.getErrorHandler() instanceof RedeliveryErrorHandler handler) {
      visit(handler.getDeadLetter(), context, true);
    }
  }

  private void visitComputed(String uri, CamelContext context, boolean afterError) {
    String scheme = schemeOf(uri);
    if (!uri.contains("${") && !uri.contains("$simple{") && !scheme.equals("language")) {
      visit(context.getEndpoint(uri), afterError);
    } else if (scheme.startsWith(StoreComponent.PREFIX) && !scheme.contains("$")) {
      computesStores = true;
      maySendOn |=
          Providers.of(scheme.substring(StoreComponent.PREFIX.length()))
              .map(provider -> provider.traits().contains(StoreTrait.IN_TRANSIT))
              .orElse(true);
    } else if (scheme.contains("$") || scheme.equals("language") || LINKS.contains(scheme)) {
      computesAnything = true;
    } else {
      maySendOn |= !STEPS.contains(scheme) && !scheme.equals("file");
    }
  }

  private void visit(Endpoint wrapped, boolean afterError) {
    Endpoint endpoint = unwrapped(wrapped);
    if (endpoint instanceof StoreEndpoint store) {
      maySendOn |= store.asDestination().inTransit();
      if (!afterError) {
        stores.add(store);
      }
    } else if (linksRoutes(endpoint)) {
      List<Route> readers =
          endpoint.getCamelContext().getRoutes().stream()
              .filter(
                  route ->
                      unwrapped(route.getEndpoint())
                          .getEndpointBaseUri()
                          .equals(endpoint.getEndpointBaseUri()))
              .toList();
      complete &= !readers.isEmpty();
      readers.forEach(route -> visit(route, afterError));
    } else if (isExit(endpoint)) {
      maySendOn |= !schemeOf(endpoint.getEndpointUri()).equals("file");
    }
  }

  private static boolean isPlainLine(Route route) {
    List<Channel> line = new ArrayList<>();
    collectLine(route.getProcessor(), line);
    for (int i = 0; i < line.size(); i++) {
      Processor step = line.get(i).getNextProcessor();
      boolean fits =
          i == line.size() - 1
              ? step instanceof EndpointAware sender
                  && sender.getEndpoint() instanceof StoreEndpoint
              : isMending(step);
      if (!fits
          || (line.get(i).getErrorHandler() instanceof RedeliveryErrorHandler handler
              && (handler.getDeadLetter() != null
                  || handler.getRedeliveryPolicy().getMaximumRedeliveries() != 0))) {
        return false;
      }
    }
    return !line.isEmpty()
        && route.getOnExceptions().isEmpty()
        && route.getOnCompletions().isEmpty()
        && route.getInterceptStrategies().isEmpty();
  }

  private static void collectLine(Object step, List<Channel> line) {
    if (step instanceof Channel channel) {
      line.add(channel);
    } else {
      childrenOf(step).forEach(child -> collectLine(child, line));
    }
  }

  private static boolean isMending(Processor step) {
    Object inner = step instanceof DelegateProcessor delegate ? delegate.getProcessor() : step;
    return inner instanceof MendingStep
        || (step instanceof EndpointAware sender
            && !(sender.getEndpoint() instanceof InterceptSendToEndpoint)
            && schemeOf(sender.getEndpoint().getEndpointUri()).equals("mailmend"));
  }

  private static String schemeOf(String uri) {
    int colon = uri.indexOf(':');
    return colon < 0 ? uri : uri.substring(0, colon);
  }
}
