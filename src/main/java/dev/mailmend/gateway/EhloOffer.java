package dev.mailmend.gateway;

import dev.mailmend.store.smtp.Extensions;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides what the gateway offers in answer to EHLO: no more than its next hop can honour. */
final class EhloOffer {
  /** The extensions that are offered only if the next hop has them. */
  static final Extensions PASSED_ON =
      Extensions.of(
          List.of(
              Extensions.EIGHT_BIT,
              Extensions.UTF8,
              Extensions.DSN,
              Extensions.XFORWARD + " NAME ADDR PROTO HELO SOURCE PORT IDENT"));

  private EhloOffer() {}

  static Extensions of(NextHop hop, long maxSize, boolean startTls) {
    Extensions theirs = extensionsOf(hop);
    Map<String, String> ours = new HashMap<>(theirs.parameters());
    ours.keySet().retainAll(PASSED_ON.parameters().keySet());
    ours.put(Extensions.PIPELINING, "");
    ours.put(Extensions.SIZE, Long.toString(Math.min(maxSize, theirs.sizeLimit())));
    if (startTls) {
      ours.put("STARTTLS", "");
    }
    return new Extensions(ours);
  }

  /**
   * While the next hop is down, offering too little would make a client bounce or re-encode its
   * mail. Offering too much only gets it a 4xx at MAIL, which reports the failure.
   */
  private static Extensions extensionsOf(NextHop hop) {
    try {
      return hop.extensions();
    } catch (IOException down) {
      return PASSED_ON;
    }
  }
}
