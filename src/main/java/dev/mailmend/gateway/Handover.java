package dev.mailmend.gateway;

import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.gateway.hop.PathCommand;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.smtp.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The attempts to give one message to the next hop. Nothing that the gateway did to a message may
 * make it bounce, so recipients for whom one form was refused for good can be offered a plainer
 * one.
 */
public final class Handover {
  /** The refusals that one more field can cause: too large, and too many hops (RFC 3463). */
  private static final Pattern TOO_MUCH =
      Pattern.compile(
          "552|5\\d\\d 5\\.(?:2\\.3|3\\.4|4\\.[06])\\b|(?i:.*(?:too many (?:hops|\\W?received)))");

  private final NextHop.Forwarding forwarding;
  private final Mail traced;
  private final Content asSent;
  private final List<PathCommand> recipients;
  private final List<Reply> verdicts;

  /** The positions of the recipients that the next attempt is for. */
  private List<Integer> open;

  /**
   * @param traced the message with the gateway's trace fields
   * @param asSent the message as the client sent it
   */
  Handover(
      NextHop.Forwarding forwarding, Mail traced, Content asSent, List<PathCommand> recipients) {
    this.forwarding = forwarding;
    this.traced = traced;
    this.asSent = asSent;
    this.recipients = recipients;
    verdicts = new ArrayList<>(Collections.nCopies(recipients.size(), MailTransaction.UNAVAILABLE));
    open = IntStream.range(0, recipients.size()).boxed().toList();
  }

  /** The unmended message, with the gateway's trace fields. */
  public Mail original() {
    return traced;
  }

  /** Tells whether this form is within the size that the next hop has announced. */
  public boolean fits(Content form) throws IOException {
    return forwarding.fits(form);
  }

  /** Sends this form, and tells whether no recipient was refused for good. */
  public boolean send(Content form) throws IOException {
    // A failure leaves it unknown whether the next hop would take this form, so the client retries.
    open.forEach(at -> verdicts.set(at, MailTransaction.UNAVAILABLE));
    List<Reply> replies =
        forwarding.deliver(traced.with(form), open.stream().map(recipients::get).toList());
    for (int i = 0; i < open.size(); i++) {
      verdicts.set(open.get(i), replies.get(i));
    }
    open = open.stream().filter(at -> verdicts.get(at).permanent()).toList();
    return open.isEmpty();
  }

  /** Sends the unmended message, without the Received field if even that is too much. */
  public void sendOriginal() throws IOException {
    Content usual = fits(traced.content()) ? traced.content() : asSent;
    if (!send(usual) && !usual.equals(asSent)) {
      open =
          open.stream()
              .filter(at -> TOO_MUCH.matcher(verdicts.get(at).toString()).lookingAt())
              .toList();
      if (!open.isEmpty()) {
        send(asSent);
      }
    }
  }

  /** The first refusal for good, once {@link #send} has told of one. */
  public Reply refusal() {
    return verdicts.get(open.get(0));
  }

  /** The first acceptance among the verdicts, or else the first refusal. */
  public Reply verdict() {
    return verdicts.stream().filter(Reply::accepted).findFirst().orElse(verdicts.get(0));
  }

  /** One for each recipient. It is a temporary refusal until the next hop has said otherwise. */
  List<Reply> verdicts() {
    return verdicts;
  }
}
