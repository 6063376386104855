package dev.mailmend.gateway;

import dev.mailmend.gateway.hop.ForwardedClient;
import dev.mailmend.gateway.hop.NextHop;
import dev.mailmend.store.smtp.Extensions;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides what the gateway offers in answer to EHLO: no more than it can honour. */
final class EhloOffer {
  private static final String STATUS_CODES = "ENHANCEDSTATUSCODES";

  /** The extensions that are offered only if the next hop has them. */
  private static final List<String> PASSED_ON =
      List.of(Extensions.EIGHT_BIT, Extensions.DSN, Extensions.XFORWARD);

  /**
   * While the next hop is down, offering too little would make a client bounce or re-encode its
   * mail. Offering too much only gets it a 4xx at MAIL, which reports the failure.
   */
  private static final Extensions WHILE_DOWN =
      Extensions.of(List.of(Extensions.EIGHT_BIT, Extensions.DSN, "XCLIENT NAME"));

  private EhloOffer() {}

  static Extensions of(NextHop hop, GatewaySettings settings, ClientLink client) {
    Extensions theirs = extensionsOf(hop);
    Map<String, String> ours = new HashMap<>(theirs.parameters());
    ours.keySet().retainAll(PASSED_ON);
    ours.put(Extensions.PIPELINING, "");
    // Mending makes most such mail ASCII, and a client bounces it unless this is offered.
    ours.put(Extensions.UTF8, "");
    long limit = theirs.sizeLimit();
    long room = Math.min(settings.traceRoom(), limit / 2);
    ours.put(Extensions.SIZE, Long.toString(Math.min(settings.maxSize(), limit - room)));
    InetAddress address = client.address();
    boolean local = address == null || address.isLoopbackAddress();
    // XCLIENT decides on access at the next hop, so only this machine may name another client.
    if (local && ForwardedClient.needsXclient(theirs)) {
      ours.put(Extensions.XFORWARD, "NAME ADDR PROTO HELO SOURCE PORT IDENT");
    }
    if (settings.listen().lmtp()) {
      ours.put(STATUS_CODES, ""); // RFC 2033 §5 requires it.
    }
    if (settings.tls() != null && !client.isSecure()) {
      ours.put("STARTTLS", "");
    }
    return new Extensions(ours);
  }

  private static Extensions extensionsOf(NextHop hop) {
    try {
      return hop.extensions();
    } catch (IOException down) {
      return WHILE_DOWN;
    }
  }
}
