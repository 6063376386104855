package dev.mailmend.camel.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.FieldEditor;
import java.util.List;
import org.apache.camel.Exchange;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.support.DefaultExchange;
import org.apache.camel.test.junit5.CamelTestSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldsProcessorTest extends CamelTestSupport {
  private static final String MESSAGE = "Subject: a\nX-Spam: b\n\nbody\n";

  @Override
  protected RouteBuilder createRouteBuilder() {
    return new RouteBuilder() {
      @Override
      public void configure() {
        from("direct:tag")
            .transform(
                simple("${body} ${exchangeProperty.mailmend.field} ${exchangeProperty.own}"));
        from("direct:drop").transform(simple("${null}"));
        from("direct:failing")
            .errorHandler(noErrorHandler())
            .throwException(new IllegalStateException("failed"));
        from("direct:handled")
            .errorHandler(deadLetterChannel("mock:dead"))
            .transform(constant("half done"))
            .throwException(new IllegalStateException("failed"));
      }
    };
  }

  @Test
  void aRoutesAnswerChangesOrRemovesTheField() throws Exception {
    Exchange mail = mail();
    pass(mail, "Subject", "direct:tag");
    pass(mail, "X-*", "direct:drop");
    pass(mail, "Comments", "direct:tag");
    assertThat(mail.getMessage().getBody(byte[].class))
        .asString(ISO_8859_1)
        .isEqualTo("Subject: a Subject mine\n\nbody\n");
    assertThat(mail.getProperty(MailProcessors.CHANGED)).isEqualTo(true);
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct:failing", "direct:handled"})
  void aRoutesFailureIsTheMessages(String route) {
    Exchange mail = mail();
    assertThatIllegalStateException()
        .isThrownBy(() -> pass(mail, "Subject", route))
        .withMessage("failed");
    assertThat(mail.getMessage().getBody(byte[].class)).asString(ISO_8859_1).isEqualTo(MESSAGE);
  }

  private Exchange mail() {
    Exchange mail = new DefaultExchange(context);
    mail.setProperty("own", "mine");
    mail.getMessage().setBody(MESSAGE.getBytes(ISO_8859_1));
    return mail;
  }

  private void pass(Exchange mail, String name, String route) throws Exception {
    FieldEditor editor = FieldEditor.of(Mender.builder().build(), List.of(name));
    FieldsProcessor.through(exchange -> editor, field -> template.send(route, field)).process(mail);
  }
}
