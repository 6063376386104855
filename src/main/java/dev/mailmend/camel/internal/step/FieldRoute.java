package dev.mailmend.camel.internal.step;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.camel.internal.component.EndpointUses;
import dev.mailmend.camel.internal.tracking.CollectingStep;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.mend.internal.FieldEditor;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.ExchangePattern;
import org.apache.camel.Message;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.RollbackExchangeException;
import org.apache.camel.impl.engine.DefaultProducerTemplate;
import org.apache.camel.spi.UnitOfWork;
import org.apache.camel.support.DefaultMessage;
import org.apache.camel.support.ExchangeHelper;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.UnitOfWorkHelper;
import org.apache.camel.support.service.ServiceSupport;
import org.jspecify.annotations.Nullable;

/** Sends the text of each field to an endpoint of the user's, and waits for the answer. */
final class FieldRoute extends ServiceSupport {
  private final Endpoint endpoint;
  private final ProducerTemplate sender;

  FieldRoute(Endpoint endpoint) {
    this.endpoint = endpoint;
    this.sender = new DefaultProducerTemplate(endpoint.getCamelContext());
  }

  FieldEditor.Step stepFor(Exchange mail) {
    return (name, text) -> ask(mail, name, text);
  }

  @Override
  protected void doStart() {
    // A mistyped name would hold up every field for half a minute, and then fail its message. Once
    // the context runs, though, the route may still be on its way.
    if (RouteShape.linksRoutes(endpoint)
        && !endpoint.getCamelContext().isStarted()
        && !EndpointUses.hasReader(endpoint)) {
      throw new IllegalArgumentException(
          "option through: no route starts at " + endpoint.getEndpointBaseUri());
    }
    sender.start();
  }

  @Override
  protected void doStop() {
    sender.stop();
  }

  private @Nullable String ask(Exchange mail, String name, String text) throws Exception {
    Exchange field = exchangeFor(mail, name, text);
    // The answer may be a cached stream, which lasts only as long as its unit of work.
    UnitOfWork work = PluginHelper.getUnitOfWorkFactory(mail.getContext()).createUnitOfWork(field);
    field.getExchangeExtension().setUnitOfWork(work);
    try {
      sender.send(endpoint, field);
      Exception failure = failureOf(field);
      if (failure != null) {
        throw failure;
      } else if (field.isRouteStop()) {
        return text;
      }
      Message answer = field.getMessage();
      return answer.getBody() == null ? null : answer.getMandatoryBody(String.class);
    } finally {
      UnitOfWorkHelper.doneUow(work, field);
    }
  }

  private static Exchange exchangeFor(Exchange mail, String name, String text) {
    Exchange field = ExchangeHelper.createCorrelatedCopy(mail, false);
    // A queue answers only an exchange that asks for an answer.
    field.setPattern(ExchangePattern.InOut);
    // The message of a stock consumer would fetch its mail or file again in place of a null body.
    Message plain = new DefaultMessage(field);
    plain.getHeaders().putAll(mail.getMessage().getHeaders());
    plain.setBody(text);
    field.setMessage(plain);
    MailInFlight.clear(field);
    field.removeProperty(CollectingStep.MEMBERS);
    field.setProperty(MailProcessors.FIELD, name);
    // In an error handler's own steps, the message's failure must not pass for the field's.
    field.removeProperty(Exchange.EXCEPTION_CAUGHT);
    field.getExchangeExtension().setErrorHandlerHandled(null);
    field.getExchangeExtension().setRedeliveryExhausted(false);
    return field;
  }

  /** An error that a handler has taken leaves a body that is no answer, so it counts too. */
  private static @Nullable Exception failureOf(Exchange field) {
    if (field.getException() != null) {
      return field.getException();
    } else if (Boolean.TRUE.equals(field.getExchangeExtension().getErrorHandlerHandled())
        || field.isRollbackOnly()
        || field.isRollbackOnlyLast()) {
      Exception caught = field.getProperty(Exchange.EXCEPTION_CAUGHT, Exception.class);
      return caught != null ? caught : new RollbackExchangeException(field);
    }
    return null;
  }
}
