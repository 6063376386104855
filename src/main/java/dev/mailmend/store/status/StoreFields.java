package dev.mailmend.store.status;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.store.content.FieldStarts;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of a header in which mail programs keep a store's own state, found in one pass. */
public final class StoreFields {
  /** The fields looked for. */
  public enum Name {
    STATUS("Status"),
    X_STATUS("X-Status"),
    X_KEYWORDS("X-Keywords"),
    CONTENT_LENGTH("Content-Length"),
    X_UID("X-UID"),
    X_IMAP_BASE("X-IMAPbase"),
    MOZILLA_STATUS("X-Mozilla-Status"),
    MOZILLA_STATUS_2("X-Mozilla-Status2"),
    MOZILLA_KEYS("X-Mozilla-Keys"),
    GMAIL_LABELS("X-Gmail-Labels"),
    EVOLUTION("X-Evolution"),
    X_IMAP("X-IMAP"),
    LINES("Lines"),
    /** Any further field whose name begins so. */
    OTHER_MOZILLA("X-Mozilla-"),
    CONTENT_TYPE("Content-Type");

    private final String start;

    Name(String name) {
      this.start = name.endsWith("-") ? name : name + ":";
    }

    public String line(String value) {
      return start + " " + value;
    }
  }

  /** A field with its folds and its line end. */
  public record Field(Name name, int start, int end) {
    /** Whether a message's key leaves it out. Ledgers hold keys, so these fields never change. */
    public boolean isOutsideKey() {
      return name.compareTo(Name.GMAIL_LABELS) <= 0;
    }

    /** Whether a {@link ContentId} leaves it out. */
    public boolean isOutsideId() {
      return name != Name.GMAIL_LABELS && name != Name.CONTENT_TYPE;
    }
  }

  private static final Name[] NAMES = Name.values();
  private static final FieldStarts STARTS =
      new FieldStarts(Stream.of(NAMES).map(name -> name.start.toLowerCase(Locale.ROOT)).toList());
  private static final Pattern ADDED_LINE =
      Pattern.compile("(?i)^(\\s|x-|status:|content-length:|lines:)");

  private final byte[] head;
  private final List<Field> fields = new ArrayList<>(0);
  private int headerEnd = -1;
  private int bodyStart = -1;

  /** Reads the header that the bytes start with, as far as they hold it. */
  public StoreFields(byte[] head) {
    this.head = head;
    int line = 0;
    while ((line = STARTS.skipOtherLines(head, line, head.length)) < head.length) {
      int end = ByteSearch.nextLine(head, line);
      if (head[end - 1] == '\n' && (end - line == 1 || (end - line == 2 && head[line] == '\r'))) {
        headerEnd = line;
        bodyStart = end;
        return;
      }
      int name = STARTS.of(head, line, end);
      if (name >= 0) {
        while (end < head.length && (head[end] == ' ' || head[end] == '\t')) {
          end = ByteSearch.nextLine(head, end);
        }
        fields.add(new Field(NAMES[name], line, end));
      }
      line = end;
    }
  }

  /** The bytes that were read: all of a small message, the start of a large one. */
  public byte[] head() {
    return head;
  }

  public List<Field> all() {
    return fields;
  }

  /** The index of the blank line after the header, or -1. */
  public int headerEnd() {
    return headerEnd;
  }

  /** The index after that blank line, or -1. */
  public int bodyStart() {
    return bodyStart;
  }

  public @Nullable Field first(Name name) {
    for (Field field : fields) {
      if (field.name == name) {
        return field;
      }
    }
    return null;
  }

  /** Whether a Received field stands above it, so that it came with the message. */
  boolean hasTravelled(Field field) {
    return ("\n" + new String(head, 0, field.start, ISO_8859_1))
        .toLowerCase(Locale.ROOT)
        .contains("\nreceived:");
  }

  /** Whether only such fields as stores add follow it. */
  boolean isAtEnd(Field field) {
    int end = headerEnd < 0 ? head.length : headerEnd;
    return new String(head, field.end, end - field.end, ISO_8859_1)
        .lines()
        .allMatch(ADDED_LINE.asPredicate());
  }

  /** The unfolded value of the first such field, or the empty string. */
  public String value(Name name) {
    Field field = first(name);
    if (field == null) {
      return "";
    }
    int start = field.start + name.start.length();
    return new String(head, start, field.end - start, UTF_8)
        .replace("\r", "")
        .replace("\n", "")
        .strip();
  }

  /** Whether the first such field's value starts with this lower-case text. */
  public boolean startsWith(Name name, String text) {
    Field field = first(name);
    if (field == null) {
      return false;
    }
    int at = field.start + name.start.length();
    while (at < field.end && head[at] <= ' ') {
      at++;
    }
    for (int i = 0; i < text.length(); i++) {
      if (at + i == field.end || (head[at + i] | 0x20) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** Whether the first such field has a parameter with exactly this value. */
  public boolean hasValue(Name name, byte[] value) {
    Field field = first(name);
    if (field == null) {
      return false;
    }
    int end = field.end - 1;
    int at = ByteSearch.indexOf(value, head, field.start + 1, end);
    for (; at >= 0; at = ByteSearch.indexOf(value, head, at + 1, end)) {
      if ((head[at - 1] == '"' || head[at - 1] == '=')
          && "\"; \r\n".indexOf(head[at + value.length]) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns the number that the named field holds, or -1. */
  public long number(Name name, int radix) {
    String value = value(name);
    boolean sound =
        !value.isEmpty()
            && value.length() < 16
            && value.chars().allMatch(c -> c < 0x80 && Character.digit(c, radix) >= 0);
    return sound ? Long.parseLong(value, radix) : -1;
  }
}
