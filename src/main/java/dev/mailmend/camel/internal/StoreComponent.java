package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.component.BoundOptions;
import dev.mailmend.camel.internal.component.OptionComponent;
import dev.mailmend.camel.internal.component.UnusedStoreOptions;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.job.option.OptionScope;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.Providers;
import java.util.List;
import java.util.Map;
import org.apache.camel.Endpoint;

/**
 * Makes the endpoint for {@code mailmend-LOCATION?options}, such as {@code mailmend-mbox:a.mbox}.
 * Each scheme has an instance of its own, and so its own defaults.
 */
public final class StoreComponent extends OptionComponent {
  public static final String PREFIX = "mailmend-";

  private static final List<Option<?>> OPTIONS =
      takenBy(JobOptions.ALL, OptionUse.SOURCE_URI, OptionUse.DEST_URI);

  public StoreComponent() {
    super(OPTIONS, OPTIONS);
  }

  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> parameters)
      throws Exception {
    String scheme = uri.substring(PREFIX.length(), uri.indexOf(':'));
    StoreProvider kind = Providers.of(scheme).orElseThrow();
    Location location = Locations.destination(scheme + kind.separator() + remaining, null);
    if (parameters.keySet().stream().anyMatch("password"::equalsIgnoreCase)) {
      // A URI ends up in logs, so it may only say where the secret is.
      throw new IllegalArgumentException(
          "a password must not stand in a URI; use passwordEnv, passwordFile or passwordCommand");
    }
    // Camel does not tell a component its scheme, so its defaults can be checked no earlier.
    String component = "the component " + PREFIX + scheme;
    BoundOptions.refuseUnused(
        options().own(), component, option -> OptionScope.whyUnused(option, kind));
    UnusedStoreOptions.requireOneSecret(options().own(), component);

    StoreEndpoint endpoint = new StoreEndpoint(uri, this, location);
    endpoint.setCamelContext(getCamelContext());
    setProperties(endpoint, parameters);
    UnusedStoreOptions.refuseFor(
        location, kind, endpoint.options().own(), UnusedStoreOptions.placeOf(endpoint));
    return endpoint;
  }
}
