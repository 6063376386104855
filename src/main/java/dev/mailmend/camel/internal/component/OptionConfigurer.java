package dev.mailmend.camel.internal.component;

import dev.mailmend.gateway.GatewayOptions;
import dev.mailmend.job.option.FieldOptions;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.option.Option;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.spi.ExtendedPropertyConfigurerGetter;
import org.apache.camel.spi.PropertyConfigurer;
import org.jspecify.annotations.Nullable;

/**
 * Lets Camel's binding set and read declared options, as the class that Camel generates from
 * {@code @UriParam} does. Camel finds its own options, such as {@code lazyStartProducer}, by
 * reflection.
 */
public record OptionConfigurer(List<Option<?>> declared)
    implements PropertyConfigurer, ExtendedPropertyConfigurerGetter {
  /** For Camel, which makes one from a service file when it is given only the object to bind. */
  public OptionConfigurer() {
    this(
        Stream.concat(
                JobOptions.ALL.stream(),
                Option.declaredIn(FieldOptions.class, GatewayOptions.class).stream())
            .toList());
  }

  @Override
  public boolean configure(
      CamelContext context,
      Object target,
      String name,
      @Nullable Object value,
      boolean ignoreCase) {
    return target instanceof BoundOptions.Holder holder
        && holder.options().set(name, value, ignoreCase);
  }

  @Override
  public @Nullable Object getOptionValue(Object target, String name, boolean ignoreCase) {
    return target instanceof BoundOptions.Holder holder
        ? holder.options().get(name, ignoreCase)
        : null;
  }

  @Override
  public @Nullable Class<?> getOptionType(String name, boolean ignoreCase) {
    Option<?> option = BoundOptions.named(declared, name, ignoreCase);
    return option == null ? null : BoundOptions.typeOf(option);
  }

  @Override
  public Map<String, Object> getAllOptions(Object target) {
    Map<String, Object> types = new LinkedHashMap<>();
    (target instanceof BoundOptions.Holder holder ? holder.options().declared() : declared)
        .forEach(option -> types.put(option.uriName(), BoundOptions.typeOf(option)));
    return types;
  }
}
