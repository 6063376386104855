package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.job.JobMessage;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.TextFile;
import dev.mailmend.job.JobResult;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.camel.CamelContext;
import org.apache.camel.Component;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Route;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.spi.CamelEvent;
import org.apache.camel.spi.Resource;
import org.apache.camel.support.EventNotifierSupport;
import org.apache.camel.support.LifecycleStrategySupport;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.PropertyBindingSupport;
import org.apache.camel.support.ResourceHelper;
import org.jspecify.annotations.Nullable;

/** Runs a user's YAML routes, and keeps count of the failures that Camel itself would only log. */
public final class YamlRoutes {
  private static final long TICK_MILLIS = 100;
  private static final Pattern COMPONENT_OPTION =
      Pattern.compile("camel\\.component\\.([^.]+)\\.(.+)");

  private final Map<String, String> properties;
  private final CamelContext context = new DefaultCamelContext();
  private final CompletableFuture<Boolean> stop = new CompletableFuture<>();
  private final AtomicLong failedExchanges = new AtomicLong();
  private volatile long lastActive = System.nanoTime();

  /**
   * How the routes ended.
   *
   * @param jobs the results of the routes that start at a mailmend store, by route id
   * @param failedExchanges of the other routes
   */
  public record Ending(Map<String, JobResult> jobs, long failedExchanges) {}

  /**
   * @param failures gets one line for each failed exchange outside a job
   */
  public YamlRoutes(Map<String, String> properties, Consumer<String> failures) {
    this.properties = properties;
    Properties given = new Properties();
    given.putAll(properties);
    context.getPropertiesComponent().setOverrideProperties(given);
    // Large bodies of stock consumers go to disk, not to the heap.
    context.getStreamCachingStrategy().setSpoolEnabled(true);
    context
        .getManagementStrategy()
        .addEventNotifier(
            new EventNotifierSupport() {
              @Override
              public void notify(CamelEvent event) {
                lastActive = System.nanoTime();
                if (event instanceof CamelEvent.ExchangeFailedEvent failed
                    && !(failed.getExchange().getFromEndpoint() instanceof StoreEndpoint)
                    && !isRefused(failed.getExchange())
                    && !ForeignMail.carriesField(failed.getExchange())
                    && JobMessage.trackedOn(failed.getExchange()) == null) {
                  failedExchanges.incrementAndGet();
                  failures.accept(
                      "route "
                          + failed.getExchange().getFromRouteId()
                          + ": "
                          + reason(failed.getCause()));
                }
              }
            });
  }

  /** Runs the action before any gateway of the routes listens. */
  public void beforeGateway(Runnable action) {
    context.addLifecycleStrategy(
        new LifecycleStrategySupport() {
          @Override
          public void onEndpointAdd(Endpoint endpoint) {
            if (endpoint.getEndpointUri().startsWith("mailmend-gateway:")) {
              action.run();
            }
          }
        });
  }

  /**
   * Runs until {@link #stop}, or until all jobs have ended if no other route waits for input.
   *
   * @param idle if set, routes that wait for input end once they have had none for this long
   */
  public Ending run(List<Path> files, @Nullable Duration idle) throws IOException {
    Map<String, CompletableFuture<JobResult>> jobs = new LinkedHashMap<>();
    try {
      start(files);
      boolean waitsForInput = false;
      for (Route route : context.getRoutes()) {
        if (route.getConsumer() instanceof StoreConsumer job) {
          jobs.put(route.getId(), job.result());
        } else {
          waitsForInput |= !route.getEndpoint().getEndpointUri().matches("(direct|seda):.*");
        }
      }
      lastActive = System.nanoTime();
      while (!stop.copy().completeOnTimeout(false, TICK_MILLIS, TimeUnit.MILLISECONDS).join()) {
        boolean idled =
            idle != null
                && System.nanoTime() - lastActive > idle.toNanos()
                && context.getInflightRepository().size() == 0;
        if (jobs.values().stream().allMatch(CompletableFuture::isDone)
            && (idled || !waitsForInput)) {
          break;
        }
      }
    } finally {
      context.stop();
    }
    Map<String, JobResult> results = new LinkedHashMap<>();
    jobs.forEach((id, job) -> results.put(id, job.join()));
    return new Ending(results, failedExchanges.get());
  }

  public void stop() {
    stop.complete(true);
  }

  private void start(List<Path> files) throws IOException {
    List<Resource> resources = new ArrayList<>();
    StringBuilder texts = new StringBuilder(properties.values().toString());
    for (Path file : files) {
      // Camel picks the loader by all that follows the first dot.
      String name = String.valueOf(file.getFileName()).replaceFirst("(?i)\\.ya?ml$", "");
      String text = TextFile.read(file, "route file");
      resources.add(ResourceHelper.fromString(name.replace('.', '_') + ".yaml", text));
      texts.append(text);
    }
    for (String name : properties.keySet()) {
      if (!COMPONENT_OPTION.matcher(name).matches()
          && !Pattern.compile("[{?!:]" + Pattern.quote(name) + "[}:?]").matcher(texts).find()) {
        throw StoreException.usage("--set " + name + ": no route has {{" + name + "}}");
      }
    }
    try {
      properties.forEach(this::setComponentOption);
      PluginHelper.getRoutesLoader(context).loadRoutes(resources);
      context.start();
    } catch (Exception e) {
      StoreException known = Failures.classify(e);
      throw known.getCause() != e
          ? known
          : new StoreException(
              StoreException.Kind.USAGE, "cannot start the routes: " + reason(e), e);
    }
    if (context.getRoutes().isEmpty()) {
      throw StoreException.usage("there is no route in " + files.get(0));
    }
  }

  /** A message that a gateway refuses stays with its sender, which is no failure of the route. */
  private static boolean isRefused(Exchange exchange) {
    MailInFlight mail = MailInFlight.last(exchange);
    MailInFlight.Owner owner = mail == null ? null : mail.owner();
    return owner != null && owner.hasRefused();
  }

  /** Binds {@code camel.component.SCHEME.OPTION} as Camel's own main program would. */
  private void setComponentOption(String name, String value) {
    Matcher key = COMPONENT_OPTION.matcher(name);
    if (key.matches()) {
      Component component = context.getComponent(key.group(1), true, false);
      if (component == null
          || !PropertyBindingSupport.build()
              .withIgnoreCase(true)
              .bind(context, component, key.group(2), value)) {
        throw new IllegalArgumentException("--set " + name + ": no such component or option");
      }
    }
  }

  /** Camel wraps a failure many times; the innermost message names the cause. */
  private static String reason(Throwable failure) {
    Throwable root = failure;
    while (!(root instanceof StoreException || root instanceof IllegalArgumentException)
        && root.getCause() != null
        && root.getCause().getMessage() != null) {
      root = root.getCause();
    }
    String message =
        root instanceof IOException || root.getMessage() == null
            ? Failures.describe(root)
            : root.getMessage();
    return message
        .strip()
        .replaceAll("\\s+", " ")
        .replaceFirst(
            "^Property with key \\[(.*?)] (not found|returned null).*",
            "the route needs --set $1=VALUE");
  }
}
