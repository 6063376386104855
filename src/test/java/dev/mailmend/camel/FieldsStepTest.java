package dev.mailmend.camel;

import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.tree;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.builder.LambdaRouteBuilder;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.support.SynchronizationAdapter;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FieldsStepTest {
  private static final String MESSAGE = "Subject: a\nX-Spam: b\n\nbody\n";

  @TempDir Path dir;
  @AutoClose private final CamelContext context = new DefaultCamelContext();

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      name=Subject&through=direct:tag         | Subject: a Subject mine yours;X-Spam: b
      name=X-*,Comments&through=direct:drop   | Subject: a
      through=seda:number                     | Subject: 42;X-Spam: 42
      name=Subject&through=direct:stream      | Subject: =?UTF-8?B?R3LDvMOfZQ==?=;X-Spam: b
      name=Subject&through=direct:stream&profile=utf8 | Subject: Grüße;X-Spam: b
      through=direct:filter                   | Subject: a;X-Spam: c
      through=direct:stop                     | Subject: a;X-Spam: b
      through=seda:number&excludeField=X-Spam | Subject: 42;X-Spam: b
      remove=X-*                              | Subject: a
      add=X-Label&text=RAW(a+b)               | Subject: a;X-Spam: b;X-Label: a+b
      add=X-Label&through=seda:number         | Subject: a;X-Spam: b;X-Label: 42
      """)
  void theAnswerTakesTheFieldsPlace(String options, String header) throws Exception {
    start(
        routes -> {
          routes
              .from("direct:tag")
              .transform()
              .simple(
                  "${body} ${exchangeProperty.mailmend.field} ${exchangeProperty.own} ${header.own}");
          routes.from("direct:drop").transform().simple("${null}");
          routes.from("seda:number?pollTimeout=20").setBody(exchange -> 42);
          routes
              .from("direct:stream")
              .setBody(exchange -> new ByteArrayInputStream("Grüße".getBytes(UTF_8)))
              .log("${body}");
          routes
              .from("direct:filter")
              .filter(routes.body().isEqualTo("b"))
              .setBody(exchange -> "c");
          routes.from("direct:stop").setBody(exchange -> "half done").stop();
          routes
              .from("direct:in")
              .setProperty("own")
              .constant("mine")
              .setHeader("own")
              .constant("yours")
              .to("mailmend:fields?" + options)
              .convertBodyTo(String.class);
        });

    assertThat(send()).isEqualTo(header.replace(';', '\n') + "\n\nbody\n");
  }

  @Test
  void eachFieldHasItsOwnUnitOfWork() throws Exception {
    List<String> events = new CopyOnWriteArrayList<>();
    start(
        routes -> {
          routes
              .from("direct:own")
              .process(
                  field ->
                      field
                          .getUnitOfWork()
                          .addSynchronization(
                              new SynchronizationAdapter() {
                                @Override
                                public void onDone(Exchange done) {
                                  events.add(done.getProperty(MailProcessors.FIELD, String.class));
                                }
                              }));
          routes
              .from("direct:in")
              .to("mailmend:fields?through=direct:own")
              .process(mail -> events.add("message"));
        });

    assertThat(send()).isEqualTo(MESSAGE);
    assertThat(events).containsExactly("Subject", "X-Spam", "message");
  }

  @Test
  void aFailureInTheRouteSetsTheMessageAside() throws Exception {
    file(dir, "in/1.eml", MESSAGE);
    start(
        routes -> {
          routes.from("direct:own").throwException(new IllegalStateException("failed"));
          routes
              .from("mailmend-eml:" + dir.resolve("in"))
              .routeId("job")
              .to("mailmend:fields?through=direct:own", "mailmend-eml:" + dir.resolve("out"));
        });

    assertThat(Jobs.await(context, "job").notes()).singleElement().asString().contains("failed");
    assertThat(tree(dir.resolve("out.mailmend/set-aside"))).containsValue(MESSAGE);
  }

  @Test
  void aDeadLetterStoreGetsTheMessageAndNeverTheText() throws Exception {
    file(dir, "in/1.eml", MESSAGE);
    start(
        routes -> {
          routes.errorHandler(routes.deadLetterChannel("mailmend-eml:" + dir.resolve("dead")));
          routes
              .from("direct:own")
              .setBody(exchange -> "half done")
              .throwException(new IllegalStateException("failed"));
          routes
              .from("mailmend-eml:" + dir.resolve("in"))
              .routeId("job")
              .to("mailmend:fields?through=direct:own", "mailmend-eml:" + dir.resolve("out"));
        });

    assertThat(Jobs.await(context, "job").failed()).isZero();
    assertThat(tree(dir.resolve("dead"))).isEqualTo(Map.of("1.eml", MESSAGE));
  }

  @Test
  void anErrorHandlerCanTagTheMessageThatFailed() throws Exception {
    start(
        routes -> {
          routes
              .onException(IllegalStateException.class)
              .handled(true)
              .to("mailmend:fields?add=X-Failed&through=direct:own");
          routes.from("direct:own").log("${body}").setBody(exchange -> "yes");
          routes.from("direct:in").throwException(new IllegalStateException("failed"));
        });

    assertThat(send()).isEqualTo("Subject: a\nX-Spam: b\nX-Failed: yes\n\nbody\n");
  }

  @Test
  void aStoreRefusesAFieldsText() throws Exception {
    start(
        routes ->
            routes
                .from("direct:in")
                .to("mailmend:fields?through=mailmend-eml:" + dir.resolve("out")));

    assertThatThrownBy(this::send).rootCause().hasMessageContaining("no message to mend or store");
  }

  @Test
  void javaFunctionsChangeRemoveAndAddFields() throws Exception {
    start(
        routes ->
            routes
                .from("direct:in")
                .process(MailProcessors.fields((name, text) -> name + " Grüße", "Sub*"))
                .process(MailProcessors.removeFields("X-Spam"))
                .process(MailProcessors.addField("X-None", mail -> null))
                .process(
                    MailProcessors.addField(
                        "X-Changed",
                        mail -> mail.getProperty(MailProcessors.CHANGED, String.class)))
                .process(
                    MailProcessors.fields(
                        Mender.builder().profile(Profile.UTF8).build(),
                        (name, text) -> text + "!",
                        "Subject")));

    assertThat(send()).isEqualTo("Subject: Subject Grüße!\nX-Changed: true\n\nbody\n");
  }

  @Test
  void aSignedFieldIsPassedOnlyOnTheWayToAStore() throws Exception {
    String signed =
        "DKIM-Signature: v=1; a=rsa-sha256; d=example.org; s=s; h=from:subject; bh=eA==; b=eA==\n"
            + MESSAGE;
    Processor edit = MailProcessors.fields((name, text) -> "new", "Subject");
    file(dir, "in/1.eml", signed);
    start(
        routes -> {
          routes.from("direct:in").process(edit);
          routes
              .from("mailmend-eml:" + dir.resolve("in"))
              .routeId("job")
              .process(edit)
              .to("mailmend-eml:" + dir.resolve("out"));
        });

    assertThat(Jobs.await(context, "job").changed()).isEqualTo(1);
    assertThat(context.createProducerTemplate().requestBody("direct:in", signed, String.class))
        .isEqualTo(signed);
  }

  private void start(LambdaRouteBuilder routes) throws Exception {
    RouteBuilder.addRoutes(context, routes);
    context.start();
  }

  private String send() {
    return context.createProducerTemplate().requestBody("direct:in", MESSAGE, String.class);
  }
}
