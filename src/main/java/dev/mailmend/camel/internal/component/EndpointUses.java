package dev.mailmend.camel.internal.component;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.camel.Endpoint;
import org.apache.camel.model.EndpointRequiredDefinition;
import org.apache.camel.model.Model;
import org.apache.camel.model.ProcessorDefinitionHelper;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.support.EndpointHelper;
import org.apache.camel.util.URISupport;
import org.apache.camel.util.UnsafeUriCharactersEncoder;

/**
 * Tells how the routes of a context use an endpoint. It reads their definitions, since an endpoint
 * is asked for its producer or consumer before the later routes are built.
 */
public final class EndpointUses {
  private EndpointUses() {}

  /** Whether some route starts at an endpoint with this URI, options and all. */
  public static boolean startsRoute(Endpoint endpoint) {
    return anyIs(endpoint, inputs(endpoint), uri -> resolvesTo(endpoint, uri));
  }

  /** Whether some route reads the direct: or seda: name, whatever options either side gives it. */
  public static boolean hasReader(Endpoint link) {
    return anyIs(
        link,
        inputs(link),
        uri ->
            EndpointHelper.normalizeEndpointUri(uri)
                .split("\\?", 2)[0]
                .equals(link.getEndpointBaseUri()));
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
    return anyIs(endpoint, targets, uri -> resolvesTo(endpoint, uri));
  }

  private static Stream<String> inputs(Endpoint endpoint) {
    return routes(endpoint).map(route -> route.getInput().getEndpointUri());
  }

  private static Stream<RouteDefinition> routes(Endpoint endpoint) {
    Model model =
        endpoint.getCamelContext().getCamelContextExtension().getContextPlugin(Model.class);
    return model == null ? Stream.empty() : List.copyOf(model.getRouteDefinitions()).stream();
  }

  /**
   * Camel's normal form of a URI depends on the order of its options, so they are compared as a
   * map.
   */
  private static boolean resolvesTo(Endpoint endpoint, String uri) {
    return partsOf(endpoint.getEndpointUri()).equals(partsOf(uri));
  }

  private static List<?> partsOf(String uri) {
    try {
      URI parsed =
          new URI(UnsafeUriCharactersEncoder.encode(EndpointHelper.normalizeEndpointUri(uri)));
      return List.of(
          String.valueOf(parsed.getScheme()),
          URISupport.extractRemainderPath(parsed, false),
          URISupport.parseParameters(parsed));
    } catch (URISyntaxException e) {
      return List.of(uri);
    }
  }

  private static boolean anyIs(Endpoint endpoint, Stream<String> uris, Predicate<String> same) {
    String scheme = endpoint.getEndpointUri().split(":", 2)[0];
    return uris.filter(Objects::nonNull)
        .anyMatch(
            uri -> {
              try {
                String resolved =
                    EndpointHelper.resolveEndpointUriPropertyPlaceholders(
                        endpoint.getCamelContext(), uri);
                return resolved != null && same.test(resolved);
              } catch (RuntimeException e) {
                // Only a route template knows its own parameters, so any URI of this scheme may be
                // meant.
                return uri.startsWith("{{") || uri.startsWith(scheme + ":");
              }
            });
  }
}
