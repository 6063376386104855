package dev.mailmend.camel.internal;

import dev.mailmend.store.registry.Providers;
import org.apache.camel.CamelContext;
import org.apache.camel.spi.ComponentResolver;
import org.apache.camel.spi.ContextServicePlugin;
import org.apache.camel.support.PluginHelper;

/**
 * Lets Camel find a component {@code mailmend-SCHEME} for each kind of store. Camel loads this
 * plugin into every context, so no scheme needs a service file of its own.
 */
public final class StoreSchemes implements ContextServicePlugin {
  @Override
  public void load(CamelContext context) {
    ComponentResolver others = PluginHelper.getComponentResolver(context);
    ComponentResolver all =
        (name, camel) ->
            isStore(name) ? new StoreComponent() : others.resolveComponent(name, camel);
    context.getCamelContextExtension().addContextPlugin(ComponentResolver.class, all);
  }

  private static boolean isStore(String name) {
    return name.startsWith(StoreComponent.PREFIX)
        && Providers.of(name.substring(StoreComponent.PREFIX.length())).isPresent();
  }
}
