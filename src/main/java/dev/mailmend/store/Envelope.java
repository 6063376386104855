package dev.mailmend.store;

import java.util.List;
import java.util.Locale;

/**
 * The SMTP envelope of a message in transit.
 *
 * @param sender empty for the null sender
 */
public record Envelope(String sender, List<String> recipients) {
  public Envelope {
    recipients = List.copyOf(recipients);
  }

  /** Returns the spelling under which stored state knows a recipient. */
  public static String withLowerCaseDomain(String address) {
    int at = address.lastIndexOf('@');
    return at < 0
        ? address
        : address.substring(0, at) + address.substring(at).toLowerCase(Locale.ROOT);
  }
}
