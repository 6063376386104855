package dev.mailmend.codec.internal.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.FieldClass;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The class of each field name, in a hash table that is searched without allocating. */
public final class FieldClassTable {
  private static final byte[][] NEVER_CHANGED_PREFIXES = {
    bytes("dkim-"), bytes("arc-"), bytes("list-")
  };

  /** The table without a user's overrides. */
  public static final FieldClassTable STANDARD = new FieldClassTable(Map.of());

  @SuppressWarnings("ArrayRecordComponent")
  private record ClassifiedName(
      byte[] name, FieldClass fieldClass, @Nullable ClassifiedName next) {}

  private final @Nullable ClassifiedName[] buckets = new ClassifiedName[512];

  /** Builds the standard table with some names, in any letter case, added or moved. */
  public FieldClassTable(Map<String, FieldClass> overrides) {
    Map<String, FieldClass> classes = new HashMap<>();
    put(classes, FieldClass.TEXT, "subject comments content-description organization");
    put(classes, FieldClass.TEXT, "thread-topic x-label");
    put(
        classes,
        FieldClass.ADDRESSES,
        """
        from sender to cc bcc reply-to resent-from resent-sender resent-to resent-cc resent-bcc \
        resent-reply-to mail-followup-to mail-reply-to disposition-notification-to errors-to \
        return-receipt-to read-receipt-to x-reply-to""");
    // Takeout encodes its list as one text, with the commas and quotes inside the words.
    put(classes, FieldClass.TEXT, "x-gmail-labels");
    put(classes, FieldClass.PHRASE_LIST, "keywords");
    put(classes, FieldClass.PHRASE_BEFORE_ID, "list-id");
    put(classes, FieldClass.PARAMETERS, "content-type content-disposition");
    put(
        classes,
        FieldClass.NEVER_CHANGED,
        """
        received x-received received-spf return-path delivered-to x-original-to envelope-to \
        x-envelope-to x-envelope-from original-recipient message-id resent-message-id in-reply-to \
        references supersedes content-id content-location content-base content-md5 \
        content-transfer-encoding mime-version date resent-date domainkey-signature \
        x-google-dkim-signature authentication-results""");
    for (Map.Entry<String, FieldClass> override : overrides.entrySet()) {
      classes.put(override.getKey().toLowerCase(Locale.ROOT), override.getValue());
    }
    for (Map.Entry<String, FieldClass> entry : classes.entrySet()) {
      byte[] name = bytes(entry.getKey());
      int bucket = bucket(name, 0, name.length);
      buckets[bucket] = new ClassifiedName(name, entry.getValue(), buckets[bucket]);
    }
  }

  public FieldClass classify(String name) {
    byte[] bytes = bytes(name);
    return classify(bytes, 0, bytes.length);
  }

  /** Returns the class of the name in a range of bytes; whitespace after it is ignored. */
  public FieldClass classify(byte[] bytes, int from, int to) {
    while (to > from && CharClasses.isSpace(bytes[to - 1])) {
      to--;
    }
    for (ClassifiedName entry = buckets[bucket(bytes, from, to)];
        entry != null;
        entry = entry.next) {
      if (entry.name.length == to - from && startsWith(bytes, from, entry.name)) {
        return entry.fieldClass;
      }
    }
    for (byte[] prefix : NEVER_CHANGED_PREFIXES) {
      if (prefix.length < to - from && startsWith(bytes, from, prefix)) {
        return FieldClass.NEVER_CHANGED;
      }
    }
    return FieldClass.UNKNOWN;
  }

  private int bucket(byte[] bytes, int from, int to) {
    int hash =
        to == from ? 0 : (to - from) * 61 + (bytes[from] | 0x20) * 17 + (bytes[to - 1] | 0x20);
    return hash & (buckets.length - 1);
  }

  private static boolean startsWith(byte[] bytes, int from, byte[] lowerCase) {
    for (int i = 0; i < lowerCase.length; i++) {
      int b = bytes[from + i];
      if ((b >= 'A' && b <= 'Z' ? b | 0x20 : b) != lowerCase[i]) {
        return false;
      }
    }
    return true;
  }

  private static void put(Map<String, FieldClass> classes, FieldClass fieldClass, String names) {
    for (String name : names.split(" ", -1)) {
      classes.put(name, fieldClass);
    }
  }

  private static byte[] bytes(String name) {
    return name.getBytes(ISO_8859_1);
  }
}
