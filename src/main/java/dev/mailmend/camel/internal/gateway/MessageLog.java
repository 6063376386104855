package dev.mailmend.camel.internal.gateway;

import dev.mailmend.gateway.ListenAddress;
import dev.mailmend.gateway.MessageHandler;
import dev.mailmend.io.Printable;
import dev.mailmend.mend.Finding;
import dev.mailmend.store.Location;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gateway's log. It has envelopes and replies, and nothing of a message's content. */
final class MessageLog {
  private static final Logger LOG = LoggerFactory.getLogger("dev.mailmend.gateway");

  private MessageLog() {}

  static void listening(ListenAddress address, Location destination) {
    LOG.info("{}", Printable.of("listening on " + address + " for " + destination));
  }

  static void monitoring(int port) {
    LOG.info("/metrics and /health are at http://127.0.0.1:{}", port);
  }

  static void warn(String trouble) {
    LOG.warn("{}", Printable.of(trouble));
  }

  static void withheld(String id, Finding reason) {
    LOG.warn("id={} finding={} detail={}", id, reason.code().id(), quoted(reason.detail()));
  }

  static void refusal(MessageHandler.Refusal refusal) {
    LOG.info(
        "refusal client={} step={}{} reply={}",
        refusal.client(),
        refusal.step(),
        refusal.recipient() == null ? "" : " to=" + quoted("<" + refusal.recipient() + ">"),
        quoted(refusal.reply().toString()));
  }

  static void message(MessageHandler.Report report) {
    MessageHandler.Carried outcome = report.carried();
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
        quoted(report.reply().toString()),
        report.cause() == null ? "" : " cause=" + quoted(report.cause()));
  }

  /** So that a sender or a reply cannot pose as another key. */
  private static String quoted(String text) {
    return '"' + Printable.of(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }
}
