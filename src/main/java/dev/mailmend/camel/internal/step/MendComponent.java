package dev.mailmend.camel.internal.step;

import dev.mailmend.camel.internal.component.BoundOptions;
import dev.mailmend.camel.internal.component.OptionComponent;
import dev.mailmend.job.option.FieldOptions;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.option.Option;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.camel.Endpoint;

/** Makes the endpoints of the steps, such as {@code mailmend:normalise}. */
public final class MendComponent extends OptionComponent {
  private static final List<Option<?>> OPTIONS =
      Option.declaredIn(MendOptions.class, FieldOptions.class);

  /** These say what one step does, so they cannot be the default of all. */
  private static final Set<Option<?>> ACTIONS =
      Set.of(FieldOptions.ADD, FieldOptions.TEXT, FieldOptions.REMOVE, FieldOptions.READ);

  public MendComponent() {
    super(OPTIONS.stream().filter(option -> !ACTIONS.contains(option)).toList(), OPTIONS);
  }

  @Override
  protected Endpoint createEndpoint(String uri, String name, Map<String, Object> parameters)
      throws Exception {
    StepKind step = StepKind.named(name);
    StepEndpoint endpoint = new StepEndpoint(uri, this, step);
    endpoint.setCamelContext(getCamelContext());
    setProperties(endpoint, parameters);
    BoundOptions.refuseUnused(endpoint.options().own(), step.uri(), step::whyUnused);
    return endpoint;
  }
}
