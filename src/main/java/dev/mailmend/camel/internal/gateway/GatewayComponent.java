package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.UriOptions;
import dev.mailmend.gateway.GatewayOptions;
import dev.mailmend.gateway.GatewaySettings;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.support.DefaultComponent;

/** Makes the endpoint for {@code mailmend-gateway:HOST:PORT?options}. */
public final class GatewayComponent extends DefaultComponent {
  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> options)
      throws IOException {
    OptionValues values =
        UriOptions.take(options, Option.declaredIn(GatewayOptions.class), OptionUse.GATEWAY_URI);
    GatewaySettings settings = GatewayOptions.settings(GatewaySettings.address(remaining), values);
    return new GatewayEndpoint(uri, this, settings, values.find(GatewayOptions.METRICS_PORT));
  }
}
