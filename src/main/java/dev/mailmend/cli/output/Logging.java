package dev.mailmend.cli.output;

import org.slf4j.LoggerFactory;

/** Sets slf4j-simple up before its first use. A property given in JAVA_OPTS wins. */
public final class Logging {
  private Logging() {}

  public static void configure(Terminal terminal) {
    System.setErr(terminal.err());
    if (terminal.environment().containsKey("MAILMEND_DEBUG")) {
      return;
    }
    // Libraries and the consumer log stack traces for failures that the commands report in one
    // line.
    set("defaultLogLevel", "off");
    set("log.dev.mailmend", "info");
    set("log.dev.mailmend.camel.internal.StoreConsumer", "off");
    set("showThreadName", "false");
    set("showLogName", "false");
  }

  /**
   * Must precede the threads of a job: SLF4J prints a warning if one logs while another binds it.
   */
  public static void bind() {
    LoggerFactory.getILoggerFactory();
  }

  /** Lets the {@code log} steps of a user's routes through, and still not the libraries. */
  public static void showRouteLogs() {
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "info");
    set("log.org", "off");
  }

  private static void set(String key, String value) {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value);
  }
}
