package dev.mailmend.camel.internal.step;

import static dev.mailmend.job.option.FieldOptions.ADD;
import static dev.mailmend.job.option.FieldOptions.NAME;
import static dev.mailmend.job.option.FieldOptions.READ;
import static dev.mailmend.job.option.FieldOptions.REMOVE;
import static dev.mailmend.job.option.FieldOptions.TEXT;
import static dev.mailmend.job.option.FieldOptions.THROUGH;

import dev.mailmend.camel.internal.NormaliseProcessor;
import dev.mailmend.camel.internal.component.BoundOptions;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.camel.Consumer;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultEndpoint;
import org.apache.camel.support.DefaultProducer;
import org.apache.camel.support.service.ServiceHelper;
import org.jspecify.annotations.Nullable;

/** One step of the {@code mailmend:} component, with its options. */
public final class StepEndpoint extends DefaultEndpoint implements BoundOptions.Holder {
  private final StepKind step;
  private final BoundOptions options;

  StepEndpoint(String uri, MendComponent component, StepKind step) {
    super(uri, component);
    this.step = step;
    this.options = component.newEndpointOptions();
  }

  @Override
  public BoundOptions options() {
    return options;
  }

  @Override
  public boolean isRemote() {
    return false;
  }

  @Override
  public Producer createProducer() throws IOException {
    OptionValues values = options.values();
    Mender forStored = MendOptions.mender(values, Signed.REPAIR);
    Mender forTransit =
        forStored.toBuilder().signed(values.get(MendOptions.SIGNED, Signed.KEEP)).build();
    return switch (step) {
      case NORMALISE -> new StepProducer(new NormaliseProcessor(forStored, forTransit), null);
      case FIELDS -> fields(values, forStored, forTransit);
      case DECODE ->
          new StepProducer(
              FieldProcessors.decode(
                  values.get(MendOptions.FIELD),
                  values.get(MendOptions.ASSUME_CHARSET),
                  values.get(MendOptions.GUESS)),
              null);
      case ENCODE -> new StepProducer(FieldProcessors.encode(values.get(MendOptions.FIELD)), null);
    };
  }

  @Override
  public Consumer createConsumer(Processor processor) {
    throw new IllegalArgumentException(
        step.uri()
            + " is a step, and cannot start a route; start at a store, such as mailmend-mbox:PATH");
  }

  private Producer fields(OptionValues values, Mender forStored, Mender forTransit) {
    if (values.isGiven(READ)) {
      refuseBeside(READ, NAME, THROUGH, REMOVE, ADD, TEXT);
      return new StepProducer(FieldProcessors.read(forStored, values.get(READ)), null);
    } else if (values.isGiven(REMOVE)) {
      refuseBeside(REMOVE, NAME, THROUGH, ADD, TEXT);
      if (values.get(REMOVE).isEmpty()) {
        throw new IllegalArgumentException("option remove: name the fields, as in remove=X-Spam-*");
      }
      return new StepProducer(
          FieldsProcessor.removing(forStored, forTransit, values.get(REMOVE)), null);
    } else if (values.isGiven(ADD)) {
      refuseBeside(ADD, NAME);
      if (values.isGiven(TEXT)) {
        refuseBeside(TEXT, THROUGH);
        String text = values.get(TEXT);
        return new StepProducer(
            FieldsProcessor.adding(
                forStored, forTransit, values.get(ADD), mail -> (name, empty) -> text),
            null);
      }
      FieldRoute route = route(values, "add needs text=TEXT or through=URI");
      return new StepProducer(
          FieldsProcessor.adding(forStored, forTransit, values.get(ADD), route::stepFor), route);
    } else if (values.isGiven(TEXT)) {
      throw new IllegalArgumentException(
          "option text needs add=NAME, the field that gets the text");
    } else if (values.isGiven(NAME) && values.get(NAME).isEmpty()) {
      // A placeholder that came out empty must not widen the step to every field.
      throw new IllegalArgumentException(
          "option name is empty; to pass all text fields, leave it out");
    }
    FieldRoute route =
        route(values, "mailmend:fields needs through=URI, remove=NAMES, add=NAME or read=NAME");
    return new StepProducer(
        FieldsProcessor.passing(forStored, forTransit, values.get(NAME), route::stepFor), route);
  }

  private FieldRoute route(OptionValues values, String ifMissing) {
    String uri = values.get(THROUGH, "");
    if (uri.isBlank()) {
      throw new IllegalArgumentException(ifMissing);
    }
    return new FieldRoute(getCamelContext().getEndpoint(uri));
  }

  private void refuseBeside(Option<?> chosen, Option<?>... others) {
    BoundOptions.refuseUnused(
        options.own().only(List.of(others)::contains),
        step.uri(),
        other ->
            Optional.of("it cannot stand beside " + chosen.uriName() + "; use a step for each"));
  }

  private final class StepProducer extends DefaultProducer {
    private final Processor processor;
    private final @Nullable FieldRoute route;

    StepProducer(Processor processor, @Nullable FieldRoute route) {
      super(StepEndpoint.this);
      this.processor = processor;
      this.route = route;
    }

    @Override
    public void process(Exchange exchange) throws Exception {
      processor.process(exchange);
    }

    @Override
    protected void doStart() throws Exception {
      super.doStart();
      ServiceHelper.startService(route);
    }

    @Override
    protected void doStop() throws Exception {
      ServiceHelper.stopService(route);
      super.doStop();
    }
  }
}
