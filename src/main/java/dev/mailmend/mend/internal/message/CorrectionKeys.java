package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.Address;
import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.codec.MessageIds;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a correction can name a message by. Either is empty if the message has none that a
 * correction could hold.
 *
 * @param messageId with its angle brackets
 * @param sender the first address of From, in lower case
 */
public record CorrectionKeys(String messageId, String sender) {
  private static final HeaderDecoder READER = HeaderDecoder.builder().guess(false).build();
  private static final int MAX_LENGTH = 998;

  /** Reads no further than the header. */
  public static CorrectionKeys of(InputStream message) throws IOException {
    MimeScanner scanner = new MimeScanner(message);
    scanner.advance();
    return of(Objects.requireNonNull(scanner.entity()).header());
  }

  static CorrectionKeys of(ScannedHeader header) {
    String id = "<" + MessageIds.parse(value(header, KnownField.MESSAGE_ID)).orElse("") + ">";
    return new CorrectionKeys(keyOf(id), sender(value(header, KnownField.FROM)));
  }

  /** Returns a Message-ID, address or {@code @domain} as it is compared; empty for other text. */
  public static String keyOf(String match) {
    if (match.length() > MAX_LENGTH || match.chars().anyMatch(c -> c <= ' ' || c == '\uFFFD')) {
      return "";
    } else if (match.startsWith("<")) {
      return match.length() > 2 && match.indexOf('>') == match.length() - 1 ? match : "";
    }
    int at = match.indexOf('@');
    boolean sound = at >= 0 && at == match.lastIndexOf('@') && at < match.length() - 1;
    return sound && !match.startsWith("*@") && match.chars().noneMatch(c -> "<>,;:".indexOf(c) >= 0)
        ? match.toLowerCase(Locale.ROOT)
        : "";
  }

  /** Returns the charset of the most specific correction that matches. */
  @Nullable Charset lookUp(Map<String, Charset> corrections) {
    Charset byDomain = corrections.get(sender.substring(Math.max(0, sender.indexOf('@'))));
    return corrections.getOrDefault(messageId, corrections.getOrDefault(sender, byDomain));
  }

  private static String sender(String from) {
    for (Address item : READER.decodeAddresses(from)) {
      for (Address.Mailbox mailbox : item.mailboxes()) {
        String key = keyOf(mailbox.address());
        if (key.indexOf('@') > 0 && !key.startsWith("<")) {
          return key;
        }
      }
    }
    // In a raw Shift_JIS or Big5 name, half a character may pass for a quote and hide the address.
    int open = from.lastIndexOf('<');
    String last =
        from.endsWith(">") && open >= 0 ? from.substring(open + 1, from.length() - 1) : "";
    return last.startsWith("@") ? "" : keyOf(last);
  }

  private static String value(ScannedHeader header, KnownField name) {
    int field = header.find(name, 0);
    return field < 0 ? "" : new String(header.value(field).getBytes(ISO_8859_1), UTF_8);
  }
}
