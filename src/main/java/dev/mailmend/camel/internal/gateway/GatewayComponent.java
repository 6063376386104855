package dev.mailmend.camel.internal.gateway;

import dev.mailmend.camel.internal.component.OptionComponent;
import dev.mailmend.gateway.GatewayOptions;
import dev.mailmend.gateway.ListenAddress;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.util.List;
import java.util.Map;
import org.apache.camel.Endpoint;

/** Makes the endpoint for {@code mailmend-gateway:ADDRESS?options}. */
public final class GatewayComponent extends OptionComponent {
  private static final List<Option<?>> OPTIONS =
      takenBy(Option.declaredIn(GatewayOptions.class), OptionUse.GATEWAY_URI);

  public GatewayComponent() {
    super(OPTIONS, OPTIONS);
  }

  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> parameters) {
    ListenAddress address = ListenAddress.parse(remaining);
    return new GatewayEndpoint(
        uri,
        this,
        (endpoint, processor) -> {
          OptionValues values = endpoint.options().values();
          return new GatewayConsumer(
              endpoint, processor, GatewayOptions.settings(address, values), values);
        });
  }
}
