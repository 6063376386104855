package dev.mailmend.gateway;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A range of IPv4 or IPv6 addresses. */
public record Network(InetAddress address, int prefixLength) {
  private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

  /** Literals alone, so that no name is ever looked up. Postfix writes IPv6 in brackets. */
  private static final Pattern CIDR =
      Pattern.compile(
          "\\[?((?:"
              + OCTET
              + "\\.){3}"
              + OCTET
              + "|\\p{XDigit}*:[\\p{XDigit}:.]+)]?(?:/(\\d{1,3}))?");

  /** Reads a list that commas or spaces divide. */
  public static List<Network> parseAll(String text) {
    return Arrays.stream(text.split("[,\\s]+"))
        .filter(s -> !s.isEmpty())
        .map(Network::parse)
        .toList();
  }

  /** Reads {@code 192.0.2.0/24}, {@code 2001:db8::/32}, or one address. */
  static Network parse(String text) {
    Matcher cidr = CIDR.matcher(text.strip());
    try {
      if (cidr.matches()) {
        InetAddress address = InetAddress.getByName(cidr.group(1));
        int length = cidr.group(2) == null ? bits(address) : Integer.parseInt(cidr.group(2));
        if (length <= bits(address)) {
          return new Network(address, length);
        }
      }
    } catch (UnknownHostException badLiteral) {
      // Reported below, like any other bad form.
    }
    throw new IllegalArgumentException(
        "expected a network such as 192.0.2.0/24 or 2001:db8::/32, not " + text);
  }

  boolean contains(InetAddress other) {
    return bits(other) == bits(address) && prefix(other).equals(prefix(address));
  }

  private BigInteger prefix(InetAddress of) {
    return new BigInteger(1, of.getAddress()).shiftRight(bits(of) - prefixLength);
  }

  private static int bits(InetAddress of) {
    return of.getAddress().length * Byte.SIZE;
  }
}
