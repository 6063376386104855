package dev.mailmend.camel.internal.component;

import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.util.List;
import java.util.stream.Stream;
import org.apache.camel.spi.PropertyConfigurer;
import org.apache.camel.support.HealthCheckComponent;

/** A component with declared options, whose values are the defaults of the endpoints it makes. */
public abstract class OptionComponent extends HealthCheckComponent implements BoundOptions.Holder {
  private final List<Option<?>> ofComponent;
  private final List<Option<?>> ofEndpoints;
  private final BoundOptions defaults;

  protected OptionComponent(List<Option<?>> ofComponent, List<Option<?>> ofEndpoints) {
    this.ofComponent = ofComponent;
    this.ofEndpoints = ofEndpoints;
    this.defaults = new BoundOptions(ofComponent, OptionValues.NONE);
  }

  /** Returns the options that have one of these uses. */
  protected static List<Option<?>> takenBy(List<Option<?>> options, OptionUse... uses) {
    return options.stream().filter(option -> Stream.of(uses).anyMatch(option::isTakenBy)).toList();
  }

  public final List<Option<?>> componentOptions() {
    return ofComponent;
  }

  public final List<Option<?>> endpointOptions() {
    return ofEndpoints;
  }

  @Override
  public final BoundOptions options() {
    return defaults;
  }

  /** Returns the options for a new endpoint, which Camel then sets from the URI. */
  public final BoundOptions newEndpointOptions() {
    return new BoundOptions(ofEndpoints, defaults.values());
  }

  @Override
  public final PropertyConfigurer getComponentPropertyConfigurer() {
    return new OptionConfigurer(ofComponent);
  }

  @Override
  public final PropertyConfigurer getEndpointPropertyConfigurer() {
    return new OptionConfigurer(ofEndpoints);
  }
}
