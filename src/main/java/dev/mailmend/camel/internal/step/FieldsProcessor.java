package dev.mailmend.camel.internal.step;

import dev.mailmend.camel.internal.MendingStep;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.FieldEditor;
import java.util.List;
import java.util.function.Function;
import org.apache.camel.Exchange;

/**
 * Changes, removes or adds fields of the message in the body. Each factory takes the mender for
 * mail that is known to end in stores, and the one for all other mail.
 */
public final class FieldsProcessor extends MendingStep {
  private final FieldEditor forStored;
  private final FieldEditor forTransit;
  private final Function<Exchange, FieldEditor.Step> steps;

  private FieldsProcessor(
      FieldEditor forStored, FieldEditor forTransit, Function<Exchange, FieldEditor.Step> steps) {
    this.forStored = forStored;
    this.forTransit = forTransit;
    this.steps = steps;
  }

  /** Passes the named fields, or with no names all text fields, to the step for their exchange. */
  public static FieldsProcessor passing(
      Mender forStored,
      Mender forTransit,
      List<String> names,
      Function<Exchange, FieldEditor.Step> steps) {
    return new FieldsProcessor(
        FieldEditor.of(forStored, names), FieldEditor.of(forTransit, names), steps);
  }

  public static FieldsProcessor removing(Mender forStored, Mender forTransit, List<String> names) {
    return new FieldsProcessor(
        FieldEditor.removing(forStored, names),
        FieldEditor.removing(forTransit, names),
        mail -> FieldEditor.Step.NONE);
  }

  /** Adds a field with the text that the step for the exchange gives. */
  public static FieldsProcessor adding(
      Mender forStored,
      Mender forTransit,
      String name,
      Function<Exchange, FieldEditor.Step> steps) {
    return new FieldsProcessor(
        FieldEditor.adding(forStored, name), FieldEditor.adding(forTransit, name), steps);
  }

  @Override
  protected Mending edit(Mending mending, boolean stored, Exchange exchange) throws Exception {
    return mending.then(stored ? forStored : forTransit, steps.apply(exchange));
  }
}
