package dev.mailmend.job.verify;

import dev.mailmend.codec.ParameterizedValue;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Collects what the header of a MIME part says about its body. */
final class PartHeader {
  private static final int MAX_VALUE = 64 << 10;

  private final String defaultType;
  private @Nullable StringBuilder type;
  private @Nullable StringBuilder encoding;
  private @Nullable StringBuilder inHand;
  private boolean inEncoding;

  PartHeader(String defaultType) {
    this.defaultType = defaultType;
  }

  /** Takes a line of the header without its line end, or the next piece of a long one. */
  void add(String text, boolean startsLine) {
    int from = 0;
    if (startsLine && !text.startsWith(" ") && !text.startsWith("\t")) {
      from = text.indexOf(':') + 1;
      String name = text.substring(0, Math.max(0, from - 1)).strip();
      inEncoding = encoding == null && name.equalsIgnoreCase("Content-Transfer-Encoding");
      inHand = null;
      if (inEncoding) {
        encoding = new StringBuilder();
        inHand = encoding;
      } else if (type == null && name.equalsIgnoreCase("Content-Type")) {
        type = new StringBuilder();
        inHand = type;
      }
    }
    if (inHand != null && inHand.length() < MAX_VALUE) {
      inHand.append(text, from, text.length());
    }
  }

  /** Whether the last line that was added belongs to the Content-Transfer-Encoding field. */
  boolean inEncoding() {
    return inEncoding;
  }

  /** The transfer encoding in lower case, or empty if the part names none. */
  String encoding() {
    return encoding == null
        ? ""
        : ParameterizedValue.parse(encoding.toString()).value().toLowerCase(Locale.ROOT);
  }

  ParameterizedValue type() {
    return ParameterizedValue.parse(type == null ? defaultType : type.toString());
  }
}
