package dev.mailmend.camel.internal.component;

import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.camel.Endpoint;
import org.apache.camel.model.EndpointRequiredDefinition;
import org.apache.camel.model.Model;
import org.apache.camel.model.ProcessorDefinitionHelper;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.support.EndpointHelper;

/**
 * Tells how the routes of a context use an endpoint. It reads their definitions, since an endpoint
 * is asked for its producer or consumer before the later routes are built.
 */
public final class EndpointUses {
  private EndpointUses() {}

  /** Whether some route starts at an endpoint with this URI, options and all. */
  public static boolean startsRoute(Endpoint endpoint) {
    return anyIs(endpoint, inputs(endpoint), UnaryOperator.identity());
  }

  /** Whether some route reads the direct: or seda: name, whatever options either side gives it. */
  public static boolean hasReader(Endpoint link) {
    return anyIs(link, inputs(link), uri -> uri.split("\\?", 2)[0]);
  }

  /** Whether some route sends to an endpoint with this URI, options and all. */
  public static boolean isSentTo(Endpoint endpoint) {
    Stream<String> targets =
        routes(endpoint)
            .flatMap(
                route ->
                    ProcessorDefinitionHelper.filterTypeInOutputs(
                        route.getOutputs(), EndpointRequiredDefinition.class)
                        .stream())
            .map(EndpointRequiredDefinition::getEndpointUri);
    return anyIs(endpoint, targets, UnaryOperator.identity());
  }

  private static Stream<String> inputs(Endpoint endpoint) {
    return routes(endpoint).map(route -> route.getInput().getEndpointUri());
  }

  private static Stream<RouteDefinition> routes(Endpoint endpoint) {
    Model model =
        endpoint.getCamelContext().getCamelContextExtension().getContextPlugin(Model.class);
    return model == null ? Stream.empty() : List.copyOf(model.getRouteDefinitions()).stream();
  }

  private static boolean anyIs(
      Endpoint endpoint, Stream<String> uris, UnaryOperator<String> compared) {
    String wanted = compared.apply(EndpointHelper.normalizeEndpointUri(endpoint.getEndpointUri()));
    return uris.filter(Objects::nonNull)
        .anyMatch(
            uri -> {
              try {
                String resolved =
                    EndpointHelper.resolveEndpointUriPropertyPlaceholders(
                        endpoint.getCamelContext(), uri);
                return resolved != null
                    && wanted.equals(compared.apply(EndpointHelper.normalizeEndpointUri(resolved)));
              } catch (RuntimeException e) {
                // Only a route template knows its own parameters, so any URI of this scheme may be
                // meant.
                return uri.startsWith("{{")
                    || uri.startsWith(wanted.substring(0, wanted.indexOf(':') + 1));
              }
            });
  }
}
