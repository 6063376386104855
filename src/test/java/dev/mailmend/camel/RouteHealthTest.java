package dev.mailmend.camel;

import static dev.mailmend.job.Samples.faulty;
import static dev.mailmend.job.Samples.mbox;
import static dev.mailmend.store.local.Stores.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.health.HealthCheck;
import org.apache.camel.health.HealthCheck.State;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.impl.health.ConsumerHealthCheck;
import org.apache.camel.support.PropertyBindingSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RouteHealthTest {
  @TempDir Path dir;
  @AutoClose private final CamelContext context = new DefaultCamelContext();

  @Test
  void aJobThatLeavesMailBehindIsDown() throws Exception {
    String source = "mailmend-mbox:" + mbox(dir.resolve("in"), 1, 2);
    RouteBuilder.addRoutes(
        context,
        routes -> {
          routes.from(source).routeId("good").to("mailmend-maildir:" + dir.resolve("a"));
          routes
              .from(source + "?retries=0")
              .routeId("bad")
              .filter(exchange -> "2".equals(exchange.getProperty(MailProcessors.ID)))
              .throwException(new IllegalStateException("not this one"))
              .end()
              .to("mailmend-maildir:" + dir.resolve("b"));
        });
    context.start();
    Jobs.await(context, "good");
    Jobs.await(context, "bad");

    assertThat(health("good").getState()).isEqualTo(State.UP);
    assertThat(health("good").getDetails()).containsEntry("mailmend.delivered", 2L);
    assertThat(health("bad").getState()).isEqualTo(State.DOWN);
    assertThat(health("bad").getDetails())
        .containsEntry("mailmend.delivered", 1L)
        .containsEntry("mailmend.setAside", 1L);
    assertThat(health("bad").getMessage().orElseThrow()).contains("not this one");
  }

  @Test
  void aJobThatEndsEarlyIsDownUnlessItsComponentHasNoChecks() throws Exception {
    file(dir, "in/1.eml", faulty(1));
    PropertyBindingSupport.build()
        .bind(
            context, context.getComponent("mailmend-mbox"), "healthCheckConsumerEnabled", "false");
    mbox(dir.resolve("box"), 1);
    RouteBuilder.addRoutes(
        context,
        routes -> {
          routes
              .from("mailmend-eml:" + dir.resolve("in"))
              .routeId("job")
              .to("mailmend-eml:" + dir.resolve("in/out"));
          routes
              .from("mailmend-mbox:" + dir.resolve("box"))
              .routeId("unchecked")
              .throwException(new IllegalStateException("no"));
        });
    context.start();
    assertThatThrownBy(() -> Jobs.await(context, "job")).hasMessageContaining("inside the source");
    assertThat(Jobs.await(context, "unchecked").failed()).isEqualTo(1);

    assertThat(health("job").getState()).isEqualTo(State.DOWN);
    assertThat(health("job").getError()).isPresent();
    assertThat(health("unchecked").getState()).isEqualTo(State.UP);
  }

  @Test
  void aGatewayIsDownWhileItsNextHopIs() throws Exception {
    Path maildir = dir.resolve("out");
    RouteBuilder.addRoutes(
        context,
        routes ->
            routes
                .from("mailmend-gateway:127.0.0.1:0")
                .routeId("gateway")
                .to("mailmend-maildir:" + maildir));
    context.start();
    assertThat(health("gateway").getState()).isEqualTo(State.UP);
    assertThat(health("gateway").getDetails()).containsEntry("mailmend.delivered", 0L);

    Files.delete(maildir.resolve("new"));
    Files.createFile(maildir.resolve("new"));

    assertThat(health("gateway").getState()).isEqualTo(State.DOWN);
  }

  private HealthCheck.Result health(String route) {
    return new ConsumerHealthCheck(context.getRoute(route), "consumer:" + route).call();
  }
}
