package dev.mailmend.job.verify;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.BulkOutputStream;
import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.content.Digests;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;

/**
 * Makes the outline of a message of any size. It shares no code with the mender's walker, whose
 * mistakes it should see.
 */
final class Outliner extends BulkOutputStream {
  private static final int MAX_FIELD = 64 << 10;
  private static final int MAX_NAMES = 100;
  private static final int MAX_NAME = 76;
  private static final int DIGEST_BYTES = 16;
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";
  private static final String LENGTH = "content-length";

  /** What stores and readers write into a message for themselves; X-Mozilla-* is among them. */
  private static final Set<String> STORE_FIELDS =
      Set.of(LENGTH, "lines", "status", "x-status", "x-keywords", "x-uid", "x-imap", "x-imapbase");

  private final MessageDigest header = Digests.sha256();
  private final MessageDigest body = Digests.sha256();
  private final Map<String, CRC32> checksums = new LinkedHashMap<>();
  private final Map<String, String> values = new HashMap<>();

  /** The field in hand, or the next piece of a longer one. */
  private final ByteArrayOutputStream field = new ByteArrayOutputStream();

  private String name = "";
  private boolean continued;
  private String statedLength = "";
  private boolean onTop;
  private boolean atLineStart = true;
  private long bodyLength = -1;

  /**
   * @param wrapped whether a byte-order mark, blank lines and a From_ line on top are left out
   */
  Outliner(boolean wrapped) {
    this.onTop = wrapped;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    int at = offset;
    int end = offset + length;
    while (at < end && bodyLength < 0) {
      if (field.size() == MAX_FIELD || (atLineStart && bytes[at] != ' ' && bytes[at] != '\t')) {
        takeField();
        continued = !atLineStart;
      }
      int limit = at + Math.min(end - at, MAX_FIELD - field.size());
      int lineFeed = ByteSearch.lineFeed(bytes, at, limit);
      atLineStart = lineFeed >= 0;
      int next = atLineStart ? lineFeed + 1 : limit;
      field.write(bytes, at, next - at);
      at = next;
      if (atLineStart && !continued && !onTop && field.size() <= 2 && isBlank(text())) {
        header.update(field.toByteArray());
        field.reset();
        bodyLength = 0;
      }
    }
    if (bodyLength >= 0) {
      body.update(bytes, at, end - at);
      bodyLength += end - at;
    }
  }

  private void takeField() {
    String text = text();
    field.reset();
    if (onTop) {
      text = text.startsWith(BYTE_ORDER_MARK) ? text.substring(BYTE_ORDER_MARK.length()) : text;
      onTop = text.isBlank() || text.startsWith("From ");
    }
    if (onTop || text.isEmpty()) {
      return;
    }
    if (!continued) {
      int colon = text.indexOf(':');
      name = colon > 0 && colon <= MAX_NAME ? text.substring(0, colon).strip() : "";
      name = name.chars().allMatch(c -> c > ' ' && c <= '~') ? name : "";
      keepIfIdentifying(text.substring(colon + 1));
    }
    String known = name.toLowerCase(Locale.ROOT);
    if (known.equals(LENGTH) && statedLength.isEmpty()) {
      statedLength = text.replaceAll("\\D", "").replaceFirst("^0+(?=\\d)", "");
    }
    if (!STORE_FIELDS.contains(known) && !known.startsWith("x-mozilla-")) {
      add(name, text);
    }
  }

  private void keepIfIdentifying(String value) {
    for (String identifying : MessageOutline.IDENTIFYING) {
      if (identifying.equalsIgnoreCase(name)) {
        values.putIfAbsent(identifying, value.replace("\r", "").replace("\n", "").trim());
      }
    }
  }

  private void add(String fieldName, String text) {
    byte[] bytes = text.getBytes(ISO_8859_1);
    header.update(bytes);
    if (!fieldName.isEmpty() && checksums.size() < MAX_NAMES) {
      checksums.computeIfAbsent(fieldName, unused -> new CRC32()).update(bytes);
    }
  }

  /** Called once, after the last byte. The arguments are those of {@link MessageOutline.Traits}. */
  MessageOutline finish(boolean openEnd, boolean nul) {
    takeField();
    Boolean rightLength =
        statedLength.isEmpty() ? null : statedLength.equals(Long.toString(Math.max(0, bodyLength)));
    Map<String, String> fields = new LinkedHashMap<>();
    checksums.forEach((key, sum) -> fields.put(key, Long.toHexString(sum.getValue())));
    String subject = values.getOrDefault("Subject", "");
    return new MessageOutline(
        hex(header),
        hex(body),
        new MessageOutline.Traits(openEnd, nul, rightLength),
        subject,
        fields,
        values);
  }

  private String text() {
    return field.toString(ISO_8859_1);
  }

  private static boolean isBlank(String line) {
    return line.equals("\n") || line.equals("\r\n");
  }

  private static String hex(MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest(), 0, DIGEST_BYTES);
  }
}
