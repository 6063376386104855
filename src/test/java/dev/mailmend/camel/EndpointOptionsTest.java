package dev.mailmend.camel;

import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.job.Samples.mended;
import static dev.mailmend.store.local.Stores.file;
import static dev.mailmend.store.local.Stores.tree;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.mailmend.camel.internal.YamlRoutes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.spi.PropertyConfigurerGetter;
import org.apache.camel.support.PropertyBindingSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EndpointOptionsTest {
  @TempDir Path dir;
  @AutoClose private final CamelContext context = new DefaultCamelContext();

  @ParameterizedTest(name = "{0} to {1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      mailmend-mbox:@/in?changes=x | mock:a | option changes does not apply to the source
      mailmend-mbox:@/in?recopy=true | mailmend-mbox:@/out?recopy=true | it is for a destination
      direct:a | mailmend-maildir:@/out?since=2030-01-01 | option since does not apply to the destination
      direct:a | mailmend-maildir:@/out?connections=2 | it is for a source
      direct:a | mailmend-maildir:@/out?rcpt=a@example.org | only for smtp, smtps, lmtp
      mailmend-mbox:@/in?passwordEnv=X | mock:a | it is for a server
      mailmend-eml:@/in?timeout=5s | mock:a | it is for a server
      mailmend-mbox:@/in?watch=true | mock:a | cannot watch an mbox
      mailmend-eml:@/in?poll=5s | mock:a | takes each file as it appears
      mailmend-imap://a@127.0.0.1?labelsAsFolders=true | mock:a | only for mbox
      direct:a | mailmend-smtp://127.0.0.1?since=2030-01-01 | a destination only
      direct:a | mailmend-smtp://127.0.0.1?passwordEnv=X | names no user
      direct:a | mailmend-smtp://a@127.0.0.1?passwordEnv=X&tokenFile=y | only one of
      direct:a | mailmend:encode?profile=utf8 | it is for mailmend:normalise or mailmend:fields
      direct:a | mailmend:normalise?field=To | option field does not apply to mailmend:normalise
      direct:a | mailmend:normalise?profile=odd | option profile: 'odd' is not one of
      direct:a | mailmend:fields?through=log:a&fix=dates | option fix does not apply
      direct:a | mailmend:fields?name=Subject | needs through=URI
      direct:a | mailmend:fields?name=&through=log:a | option name is empty
      direct:a | mailmend:fields?through=direct:typo | no route starts at direct://typo
      direct:a | mailmend:fields?remove=X-A&through=log:a | cannot stand beside remove
      direct:a | mailmend:fields?remove=Message-ID | cannot remove Message-ID
      direct:a | mailmend:fields?add=X-A | add needs text
      direct:a | mailmend:fields?add=Bcc&text=a | cannot add Bcc
      direct:a | mailmend:fields?text=a | needs add=NAME
      mailmend:normalise | mock:a | cannot start a route
      mailmend-gateway:127.0.0.1:0?profile=utf8 | mock:a | profile
      mailmend-gateway:127.0.0.1:0 | mailmend-maildir:@/out?state=x | keeps no ledger
      mailmend-gateway:127.0.0.1:0 | mailmend-smtp://127.0.0.1?rcpt=a@example.org | envelope that its client gave
      """)
  void whatWouldDoNothingIsRefusedAtStart(String from, String to, String reason) throws Exception {
    mbox(dir.resolve("in"), 1);
    RouteBuilder.addRoutes(context, routes -> routes.from(uri(from)).to(uri(to)));

    assertThatThrownBy(context::start).hasStackTraceContaining(reason);
    assertThat(dir.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneUriOnBothSidesCarriesTheOptionsOfBoth(boolean running) throws Exception {
    file(dir, "both/1.eml", faulty(1));
    properties(Map.of("since", "2001-01-01"));
    if (running) {
      context.start();
    }
    RouteBuilder.addRoutes(
        context,
        routes -> {
          routes.from("direct:in").to(uri("mailmend-eml:@/both?since={{since}}&changes=@/record"));
          routes
              .from(uri("mailmend-eml:@/both?changes=@/record&since=2001-01-01"))
              .routeId("job")
              .to("mock:out");
        });
    context.start();

    assertThat(Jobs.await(context, "job").read()).isEqualTo(1);
  }

  @Test
  void aComponentsOptionsAreDefaultsWhereverTheyApply() throws Exception {
    mbox(dir.resolve("in"), 1);
    properties(Map.of("form", "utf8"));
    bind("mailmend", "profile", "{{form}}");
    bind("mailmend", "through", "mock:unused");
    bind("mailmend-mbox", "max-size", "1M");
    bind("mailmend-mbox", "state", dir.resolve("state"));
    RouteBuilder.addRoutes(
        context,
        routes ->
            routes
                .from(uri("mailmend-mbox:@/in"))
                .routeId("job")
                .to(
                    "mailmend:normalise",
                    "mailmend:fields?remove=X-None",
                    uri("mailmend-mbox:@/out")));
    context.start();

    assertThat(Jobs.await(context, "job").delivered()).isEqualTo(1);
    assertThat(Files.readString(dir.resolve("out"))).contains("Grüße");
    assertThat(dir.resolve("state")).isNotEmptyDirectory();
    assertThat(
            context
                .createProducerTemplate()
                .requestBody("mailmend:normalise?profile=normalise", faulty(1), String.class))
        .isEqualTo(mended(1));
  }

  @Test
  void anEndpointsListOrSecretReplacesTheComponents() throws Exception {
    bind("mailmend-imap", "include[0]", "A");
    bind("mailmend-imap", "include[1]", "#shared");
    bind("mailmend-imap", "passwordFile", "secret");
    bind("mailmend-imap", "connections", 7);
    context.start();
    Endpoint plain = context.getEndpoint("mailmend-imap://a@127.0.0.1");
    Endpoint own =
        context.getEndpoint(
            "mailmend-imap://a@127.0.0.1?include=RAW(a+b&c)&include=D&passwordenv=X");
    var getter = (PropertyConfigurerGetter) plain.getComponent().getEndpointPropertyConfigurer();

    assertThat(getter.getOptionValue(plain, "include", false)).isEqualTo(List.of("A", "#shared"));
    assertThat(getter.getOptionValue(plain, "passwordFile", false)).isEqualTo("secret");
    assertThat(getter.getOptionValue(own, "include", false)).isEqualTo(List.of("a+b&c", "D"));
    assertThat(getter.getOptionValue(own, "passwordFile", false)).isNull();
    assertThat(getter.getOptionValue(own, "passwordEnv", false)).isEqualTo("X");
    assertThat(getter.getOptionValue(own, "connections", false)).isEqualTo(7);
    assertThat(
            getter.getOptionValue(
                context.getEndpoint("mailmend-imaps://a@127.0.0.1"), "connections", false))
        .isEqualTo(4);
  }

  @Test
  void aComponentRefusesABadValueAndAnOptionOfAnotherKindOfStore() {
    assertThatThrownBy(() -> bind("mailmend-gateway", "maxSize", "huge"))
        .hasStackTraceContaining("option maxSize: expected a size");
    bind("mailmend-maildir", "rcpt", "a@example.org");
    assertThatThrownBy(() -> context.getEndpoint(uri("mailmend-maildir:@/out")))
        .hasMessageContaining("option rcpt does not apply to the component mailmend-maildir");
  }

  @Test
  void theRoutesCommandSetsAComponentsOption() throws Exception {
    mbox(dir.resolve("in"), 1);
    Path yaml =
        file(
            dir,
            "r.yaml",
            uri(
                "- from:\n    uri: mailmend-mbox:@/in\n    steps:\n      - to: mailmend:normalise\n      - to: mailmend-mbox:@/out\n"));

    new YamlRoutes(Map.of("camel.component.mailmend.profile", "utf8"), failure -> {})
        .run(List.of(yaml), null);

    assertThat(Files.readString(dir.resolve("out"))).contains("Grüße");
    assertThatThrownBy(
            () ->
                new YamlRoutes(Map.of("camel.component.mailmend.profil", "utf8"), failure -> {})
                    .run(List.of(yaml), null))
        .hasMessageContaining("no such component or option");
  }

  @Test
  void aStockConsumersFileKeepsItsNameAndDirectoryInsideTheTree() throws Exception {
    file(dir, "in/Work/a (1).eml", faulty(1));
    RouteBuilder.addRoutes(
        context,
        routes ->
            routes
                .from(uri("file:@/in?recursive=true&initialDelay=0"))
                .to("mailmend:normalise", uri("mailmend-eml:@/out")));
    context.start();
    await().until(() -> Files.exists(dir.resolve("in/Work/.camel/a (1).eml")));
    for (String name : List.of("../../up.eml", "/up.eml", "a.mailmend", "..")) {
      context
          .createProducerTemplate()
          .sendBodyAndHeader(uri("mailmend-eml:@/out"), mended(2), Exchange.FILE_NAME, name);
    }

    assertThat(tree(dir.resolve("out")))
        .containsOnlyKeys("Work/a (1).eml", "up.eml", "up~2.eml", "a.mailmend.eml", "000000.eml")
        .containsEntry("Work/a (1).eml", mended(1));
  }

  private void bind(String component, String option, Object value) {
    PropertyBindingSupport.build()
        .withMandatory(true)
        .bind(context, context.getComponent(component), option, value);
  }

  private void properties(Map<String, String> values) {
    values.forEach(context.getPropertiesComponent()::addOverrideProperty);
  }

  private String uri(String text) {
    return text.replace("@/", dir + "/");
  }
}
