package dev.mailmend.camel.internal;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.internal.FieldEditor;
import java.util.function.Function;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultExchange;
import org.jspecify.annotations.Nullable;

/**
 * Passes fields of the message in the body through a step of the user's own.
 *
 * @param editors picks the editor for an exchange, since the rule for signed fields depends on
 *     where the message may go
 * @param steps gives the step for an exchange
 */
public record FieldsProcessor(
    Function<Exchange, FieldEditor> editors, Function<Exchange, FieldEditor.Step> steps)
    implements Processor {
  /** The property in which a route finds the name of the field whose text is its body. */
  public static final String FIELD = "mailmend.field";

  /** Returns the processor that sends each text through a route, and waits for its answer. */
  public static FieldsProcessor through(Function<Exchange, FieldEditor> editors, Processor route) {
    return new FieldsProcessor(editors, mail -> (name, text) -> ask(route, mail, name, text));
  }

  @Override
  public void process(Exchange exchange) throws Exception {
    MailInFlight mail = MailInFlight.of(exchange);
    Mending edited = mail.mending().then(editors.apply(exchange), steps.apply(exchange));
    mail.with(edited).applyTo(exchange);
    exchange.setProperty(MailProcessors.FINDINGS, edited.lastFindings());
    exchange.setProperty(MailProcessors.CHANGED, edited.changed());
  }

  private static @Nullable String ask(Processor route, Exchange mail, String name, String text)
      throws Exception {
    Exchange field = new DefaultExchange(mail);
    // With the message's own state, a destination in that route would take the text for the mail.
    mail.getProperties().entrySet().stream()
        .filter(property -> !(property.getValue() instanceof MailInFlight))
        .forEach(property -> field.setProperty(property.getKey(), property.getValue()));
    field.setProperty(FIELD, name);
    field.getMessage().getHeaders().putAll(mail.getMessage().getHeaders());
    field.getMessage().setBody(text);
    route.process(field);
    // An error that the route's handler has taken leaves a body that is no answer.
    Exception failure =
        Boolean.TRUE.equals(field.getExchangeExtension().getErrorHandlerHandled())
            ? field.getProperty(Exchange.EXCEPTION_CAUGHT, Exception.class)
            : field.getException();
    if (failure != null) {
      throw failure;
    }
    Message answer = field.getMessage();
    return answer.getBody() == null ? null : answer.getMandatoryBody(String.class);
  }
}
