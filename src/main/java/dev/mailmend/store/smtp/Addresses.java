package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.store.Envelope;
import java.net.IDN;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Envelope addresses as users type them, made fit for MAIL and RCPT. */
public final class Addresses {
  /** Looser than RFC 5321 §4.1.2, but nothing in it can end the path or the command. */
  private static final Pattern MAILBOX =
      Pattern.compile(
          "(?:\"(?:[^\"\\\\\\p{Cc}]|\\\\[ -~])*+\"|[^\\p{Cc}\\p{Z}<>\",;@\\uFFFD]+)"
              + "(?:@[^\\p{Cc}\\p{Z}<>\",;@\\uFFFD]+)?");

  private Addresses() {}

  /** The envelope without angle brackets and repeated recipients. */
  static Envelope checked(Envelope given) throws StoreException {
    Set<String> recipients = new LinkedHashSet<>();
    for (String recipient : given.recipients()) {
      recipients.add(checked(recipient, "recipient"));
    }
    if (recipients.isEmpty()) {
      throw StoreException.usage(
          "mail to a server needs --rcpt ADDRESS: recipients are never taken from To or Cc");
    }
    String sender = bare(given.sender()).isEmpty() ? "" : checked(given.sender(), "sender");
    return new Envelope(sender, List.copyOf(recipients));
  }

  private static String checked(String given, String role) throws StoreException {
    String address = bare(given);
    if (!MAILBOX.matcher(address).matches()) {
      throw StoreException.usage(
          "the " + role + " '" + given + "' is not one plain address, such as ann@example.org");
    }
    return address;
  }

  static String bare(String address) {
    String text = address.strip();
    return text.startsWith("<") && text.endsWith(">") ? text.substring(1, text.length() - 1) : text;
  }

  /** With its domain in A-labels, if it has such a form. The local part has none. */
  public static String withAsciiDomain(String address) {
    int domain = address.lastIndexOf('@') + 1;
    // The JDK follows IDNA2003, which maps these four to the letters of another domain.
    if (domain == 0
        || !SmtpText.needsUtf8(address.substring(domain))
        || address.chars().skip(domain).anyMatch(c -> "ßς\u200c\u200d".indexOf(c) >= 0)) {
      return address;
    }
    try {
      return address.substring(0, domain) + IDN.toASCII(address.substring(domain));
    } catch (IllegalArgumentException noDomainName) {
      return address;
    }
  }
}
