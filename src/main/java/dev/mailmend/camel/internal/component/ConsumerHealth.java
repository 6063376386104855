package dev.mailmend.camel.internal.component;

import java.util.Map;
import org.apache.camel.health.HealthCheck;
import org.apache.camel.health.HealthCheckResultBuilder;
import org.apache.camel.support.DefaultConsumer;
import org.apache.camel.support.HealthCheckComponent;

/** A consumer's own health check, which Camel calls as part of {@code consumer:ROUTE}. */
public abstract class ConsumerHealth implements HealthCheck {
  private final DefaultConsumer consumer;
  private volatile boolean enabled = true;

  protected ConsumerHealth(DefaultConsumer consumer) {
    this.consumer = consumer;
  }

  /** Adds the counts, and makes the result DOWN if there is a reason. */
  protected abstract void examine(HealthCheckResultBuilder result);

  /**
   * Gives the check to its consumer, unless the component has {@code healthCheckConsumerEnabled}
   * off.
   */
  public final void install() {
    if (consumer.getEndpoint().getComponent() instanceof HealthCheckComponent component
        && component.isHealthCheckConsumerEnabled()) {
      consumer.setHealthCheck(this);
    }
  }

  @Override
  public final Result call(Map<String, Object> options) {
    HealthCheckResultBuilder result = HealthCheckResultBuilder.on(this).up();
    examine(result);
    return result.build();
  }

  @Override
  public final String getId() {
    return "consumer:" + consumer.getRouteId();
  }

  @Override
  public final String getGroup() {
    return "camel";
  }

  @Override
  public final boolean isEnabled() {
    return enabled;
  }

  @Override
  public final void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }
}
