package dev.mailmend.codec;

import dev.mailmend.codec.TransferEncoding.Layout;
import dev.mailmend.codec.internal.syntax.FieldLines;
import dev.mailmend.codec.internal.transfer.StandardEncoding;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** An immutable set of transfer encodings, found by name. */
public final class TransferEncodings {

  private static final TransferEncoding SEVEN_BIT = StandardEncoding.identity("7bit");
  private static final TransferEncoding EIGHT_BIT = StandardEncoding.identity("8bit");
  private static final TransferEncoding BASE64 = TransferEncoding.base64(Layout.BINARY);
  private static final TransferEncoding QUOTED_PRINTABLE =
      TransferEncoding.quotedPrintable(Layout.TEXT);

  private static final TransferEncodings STANDARD =
      new TransferEncodings(Map.of())
          .with(SEVEN_BIT, "7-bit", "7bits")
          .with(EIGHT_BIT, "8-bit", "8bits")
          .with(StandardEncoding.identity("binary"))
          .with(StandardEncoding.identity("identity"))
          .with(BASE64)
          .with(QUOTED_PRINTABLE)
          .with(TransferEncoding.uuencode("data"), "uuencode", "x-uue", "uue");

  private final Map<String, TransferEncoding> byName;

  private TransferEncodings(Map<String, TransferEncoding> byName) {
    this.byName = byName;
  }

  /** Returns 7bit, 8bit, binary, identity, base64, quoted-printable and x-uuencode. */
  public static TransferEncodings standard() {
    return STANDARD;
  }

  /** Returns this set with one more encoding, which replaces any other under the same names. */
  public TransferEncodings with(TransferEncoding encoding, String... aliases) {
    Map<String, TransferEncoding> more = new LinkedHashMap<>(byName);
    more.replaceAll((name, old) -> key(old.name()).equals(key(encoding.name())) ? encoding : old);
    more.put(key(encoding.name()), encoding);
    for (String alias : aliases) {
      more.put(key(alias), encoding);
    }
    return new TransferEncodings(more);
  }

  /** Finds an encoding by its name or an alias, in any letter case. */
  public Optional<TransferEncoding> find(String name) {
    return Optional.ofNullable(byName.get(key(name)));
  }

  /** Lists the encodings in the order in which they were added. */
  public List<TransferEncoding> all() {
    return byName.values().stream().distinct().toList();
  }

  /**
   * Picks the encoding for a body: none if it can travel as it is, else the shorter of
   * quoted-printable and base64. Data with a NUL or a bare CR is not text, and gets base64.
   *
   * @param eightBitAllowed whether the way is 8-bit clean (RFC 6152)
   */
  public static TransferEncoding best(byte[] data, boolean eightBitAllowed) {
    boolean longLine = false;
    int column = 0;
    for (int i = 0; i < data.length; i++) {
      byte b = data[i];
      if (b == 0 || (b == '\r' && (i + 1 == data.length || data[i + 1] != '\n'))) {
        return BASE64;
      }
      column = b == '\r' || b == '\n' ? 0 : column + 1;
      longLine |= column > FieldLines.MAX;
    }
    boolean eightBit = EightBitText.isEightBit(data);
    if (!longLine && (eightBitAllowed || !eightBit)) {
      return eightBit ? EIGHT_BIT : SEVEN_BIT;
    }
    return QUOTED_PRINTABLE.encodedSize(data) <= BASE64.encodedSize(data)
        ? QUOTED_PRINTABLE
        : BASE64;
  }

  private static String key(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
