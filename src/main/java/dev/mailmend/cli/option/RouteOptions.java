package dev.mailmend.cli.option;

import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionUse.ROUTES;

import dev.mailmend.option.Option;
import dev.mailmend.option.Values;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The options of {@code routes}. */
public final class RouteOptions {

  public static final Option<List<Map.Entry<String, String>>> SET =
      Option.of(COMMON, "set", "NAME=VALUE", RouteOptions::property)
          .repeatable()
          .takenBy(ROUTES)
          .help(
              "The value of {{NAME}} in the routes. A NAME such as camel.component.mailmend.profile sets a component's option.");

  public static final Option<Duration> STOP_WHEN_IDLE =
      Option.of(COMMON, "stop-when-idle", "TIME", Values::duration)
          .takenBy(ROUTES)
          .help(
              "End routes from other consumers, such as file:, after TIME (5s) without a message.");

  private RouteOptions() {}

  private static Map.Entry<String, String> property(String text) {
    String[] parts = text.split("=", 2);
    if (parts.length < 2) {
      throw new IllegalArgumentException("expected NAME=VALUE, not " + text);
    }
    return Map.entry(parts[0], parts[1]);
  }
}
