package dev.mailmend.mend.internal.mime;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Locale;
import java.util.Set;

/** The field names that bear on a message's structure. Any of them marks a text as mail. */
public enum KnownField {
  // Single-use: RFC 5322 §3.6 and RFC 2045 §3.
  DATE,
  FROM,
  SENDER,
  REPLY_TO,
  TO,
  CC,
  BCC,
  MESSAGE_ID,
  IN_REPLY_TO,
  REFERENCES,
  SUBJECT,
  MIME_VERSION,
  CONTENT_TYPE,
  CONTENT_TRANSFER_ENCODING,
  CONTENT_DISPOSITION,
  CONTENT_ID,
  // Repeatable.
  RECEIVED,
  RETURN_PATH,
  DELIVERED_TO,
  DKIM_SIGNATURE,
  DOMAINKEY_SIGNATURE,
  ARC_MESSAGE_SIGNATURE,
  /** Any other field. */
  OTHER,
  /** Lines between fields that are no field. */
  STRAY;

  /** Stores write these, and change them as mail is read. */
  private static final Set<String> STORE_FIELDS =
      Set.of(
          "status",
          "x-status",
          "x-keywords",
          "x-uid",
          "x-imap",
          "x-imapbase",
          "x-mozilla-status",
          "x-mozilla-status2",
          "x-mozilla-keys",
          "x-gmail-labels",
          "content-length");

  private static final int SLOTS = 256;
  private static final KnownField[] BY_HASH = new KnownField[SLOTS];

  static {
    for (KnownField name : values()) {
      if (name.isKnown()) {
        String text = name.text;
        int slot = hash(text.length(), text.charAt(0), text.charAt(text.length() - 1));
        while (BY_HASH[slot] != null) {
          slot = (slot + 1) % SLOTS;
        }
        BY_HASH[slot] = name;
      }
    }
  }

  private final String text = name().toLowerCase(Locale.ROOT).replace('_', '-');

  @SuppressWarnings("ImmutableEnumChecker") // It is never written to.
  private final byte[] letters = text.getBytes(US_ASCII);

  /** The name in these printable ASCII bytes, in any letter case. */
  static KnownField of(byte[] bytes, int from, int to) {
    int slot = hash(to - from, bytes[from] | 0x20, bytes[to - 1] | 0x20);
    for (; BY_HASH[slot] != null; slot = (slot + 1) % SLOTS) {
      if (BY_HASH[slot].matches(bytes, from, to)) {
        return BY_HASH[slot];
      }
    }
    return OTHER;
  }

  /** Tells whether a name, in any letter case, is one under which stores keep flags or lengths. */
  public static boolean isWrittenByStores(String name) {
    return STORE_FIELDS.contains(name.toLowerCase(Locale.ROOT));
  }

  /** Tells whether this is a real name, unlike {@link #OTHER} and {@link #STRAY}. */
  public boolean isKnown() {
    return compareTo(OTHER) < 0;
  }

  /** The name in lower case. */
  public String text() {
    return text;
  }

  /** Whether a header may hold this field only once. */
  public boolean isSingleUse() {
    return compareTo(RECEIVED) < 0;
  }

  private boolean matches(byte[] bytes, int from, int to) {
    if (to - from != letters.length) {
      return false;
    }
    for (int i = from; i < to; i++) {
      if ((bytes[i] | 0x20) != letters[i - from]) {
        return false;
      }
    }
    return true;
  }

  private static int hash(int length, int first, int last) {
    return (length * 41 + first * 7 + last) & (SLOTS - 1);
  }
}
