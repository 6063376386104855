package dev.mailmend.camel.internal.gateway;

import dev.mailmend.gateway.GatewaySettings;
import dev.mailmend.gateway.MessageHandler;
import dev.mailmend.io.Printable;
import dev.mailmend.store.Location;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gateway's log. It has envelopes and replies, and nothing of a message's content. */
final class MessageLog {
  private static final Logger LOG = LoggerFactory.getLogger("dev.mailmend.gateway");

  private MessageLog() {}

  static void listening(GatewaySettings settings, int port, Location destination) {
    String host = settings.listen().getHostString();
    LOG.info(
        "listening on {}:{} for {}",
        host.contains(":") ? "[" + host + "]" : host,
        port,
        Printable.of(destination.toString()));
  }

  static void monitoring(int port) {
    LOG.info("/metrics and /health are at http://127.0.0.1:{}", port);
  }

  /** An exception's own text may quote the message, so only its class and place are given. */
  static void notMended(String id, Throwable failure) {
    Throwable cause = failure.getCause() == null ? failure : failure.getCause();
    StackTraceElement[] stack = cause.getStackTrace();
    LOG.warn(
        "id={} mending failed, so the original goes on: {}{}",
        id,
        cause.getClass().getName(),
        stack.length == 0 ? "" : " at " + stack[0]);
  }

  static void message(MessageHandler.Report report) {
    MessageHandler.Carried outcome = report.outcome();
    LOG.info(
        "id={} client={} from={} recipients={} size={} findings={} form={} ms={} status={} reply={}{}",
        report.id(),
        report.client(),
        quoted("<" + report.sender() + ">"),
        report.recipients(),
        report.size(),
        outcome.findings(),
        outcome.form().label(),
        report.delay().toMillis(),
        report.status(),
        quoted(outcome.reply().toString()),
        report.cause() == null ? "" : " cause=" + quoted(report.cause()));
  }

  /** So that a sender or a reply cannot pose as another key. */
  private static String quoted(String text) {
    return '"' + Printable.of(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }
}
