package dev.mailmend.camel.internal;

import dev.mailmend.job.option.JobOptions;
import dev.mailmend.option.OptionUse;
import dev.mailmend.store.Location;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.Providers;
import java.io.IOException;
import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.support.DefaultComponent;

/**
 * Makes the endpoint for {@code mailmend-LOCATION?options}, such as {@code mailmend-mbox:a.mbox}.
 */
public final class StoreComponent extends DefaultComponent {
  public static final String PREFIX = "mailmend-";

  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> options)
      throws IOException {
    String scheme = uri.substring(PREFIX.length(), uri.indexOf(':'));
    String separator = Providers.of(scheme).orElseThrow().separator();
    Location location = Locations.destination(scheme + separator + remaining, null);
    if (options.containsKey("password")) {
      // A URI ends up in logs, so it may only say where the secret is.
      throw new IllegalArgumentException(
          "a password must not stand in a URI; use passwordEnv, passwordFile or passwordCommand");
    }
    return new StoreEndpoint(
        uri,
        this,
        location,
        UriOptions.take(options, JobOptions.ALL, OptionUse.SOURCE_URI, OptionUse.DEST_URI));
  }
}
