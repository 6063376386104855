package dev.mailmend.store.status;

import dev.mailmend.store.Flags;
import dev.mailmend.store.status.StoreFields.Field;
import dev.mailmend.store.status.StoreFields.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The ways in which programs record flags in a header. A message that has passed through several
 * stores may carry several records, and only that of the last store is true.
 */
public enum FlagRecord {
  /** That of mutt, Pine, Dovecot and mailmend itself. */
  STATUS,
  THUNDERBIRD,
  TAKEOUT,
  EVOLUTION;

  /** Thunderbird's nsMsgMessageFlags. Mail that is expunged stays in the file until compacting. */
  private static final Map<Integer, String> MOZILLA_BITS =
      Map.of(
          0x1, Flags.SEEN,
          0x2, Flags.ANSWERED,
          0x4, Flags.FLAGGED,
          0x8, Flags.DELETED,
          0x1000, "$Forwarded",
          0x200000, Flags.DELETED);

  /** Evolution's CamelMessageFlags; its higher bits have changed their meaning between versions. */
  private static final Map<Integer, String> CAMEL_BITS =
      Map.of(
          0x1, Flags.ANSWERED,
          0x2, Flags.DELETED,
          0x4, Flags.DRAFT,
          0x8, Flags.FLAGGED,
          0x10, Flags.SEEN);

  private static final Pattern CAMEL_VALUE =
      Pattern.compile("\\w++-(\\p{XDigit}{1,8}+)(?:\\s*+;\\s*+flags=\"?([^\";]*+))?");
  private static final Pattern TAKEOUT_SEPARATOR = Pattern.compile("From \\d++@xxx ");
  private static final Pattern THUNDERBIRD_SEPARATOR = Pattern.compile("From (- |-?\\r?\\n)");

  /** The flags of an mbox entry. */
  public static Flags inMbox(StoreFields fields, String separator) {
    FlagRecord record = own(fields, separator);
    return record == null ? Flags.NONE : Flags.of(record.read(fields));
  }

  /** The flags of a message file. Whoever saved it meant to keep it, so it is never deleted. */
  public static Flags inFile(byte[] head) {
    StoreFields fields = new StoreFields(head);
    FlagRecord record = own(fields, null);
    return record == null
        ? Flags.NONE
        : Flags.of(
            record.read(fields).stream().filter(flag -> !flag.equals(Flags.DELETED)).toList());
  }

  /**
   * A separator may name the store's program. Else it is the last one at the header's end, where
   * mbox programs add theirs, or the topmost. Thunderbird and Takeout put theirs above every
   * Received.
   */
  private static @Nullable FlagRecord own(StoreFields fields, @Nullable String separator) {
    FlagRecord own = null;
    for (Field field : fields.all()) {
      FlagRecord record = of(field.name());
      if (record == THUNDERBIRD || record == TAKEOUT) {
        Pattern mark = record == TAKEOUT ? TAKEOUT_SEPARATOR : THUNDERBIRD_SEPARATOR;
        if (separator != null && mark.matcher(separator).find()) {
          return record;
        }
        own = own == null && !fields.hasTravelled(field) ? record : own;
      } else if (record != null && record != own) {
        boolean endsHeader =
            own != null
                && separator != null
                && field.name() != Name.X_KEYWORDS
                && fields.isAtEnd(field);
        own = own == null || endsHeader ? record : own;
      }
    }
    return own;
  }

  private static @Nullable FlagRecord of(Name name) {
    return switch (name) {
      case STATUS, X_STATUS, X_KEYWORDS -> STATUS;
      case MOZILLA_STATUS, MOZILLA_STATUS_2, MOZILLA_KEYS -> THUNDERBIRD;
      case GMAIL_LABELS -> TAKEOUT;
      case EVOLUTION -> EVOLUTION;
      default -> null;
    };
  }

  private List<String> read(StoreFields fields) {
    return switch (this) {
      case STATUS -> StatusFlags.read(fields);
      case TAKEOUT -> GmailLabels.flags(fields);
      case THUNDERBIRD ->
          flags(
              MOZILLA_BITS,
              Math.max(0, fields.number(Name.MOZILLA_STATUS, 16))
                  | Math.max(0, fields.number(Name.MOZILLA_STATUS_2, 16)),
              fields.value(Name.MOZILLA_KEYS));
      case EVOLUTION -> {
        Matcher value = CAMEL_VALUE.matcher(fields.value(Name.EVOLUTION));
        yield value.lookingAt()
            ? flags(
                CAMEL_BITS,
                Long.parseLong(value.group(1), 16),
                Objects.requireNonNullElse(value.group(2), ""))
            : StatusFlags.read(fields);
      }
    };
  }

  private static List<String> flags(Map<Integer, String> meanings, long bits, String keywords) {
    List<String> flags = new ArrayList<>(StatusFlags.keywords(keywords));
    meanings.forEach(
        (bit, flag) -> {
          if ((bits & bit) != 0) {
            flags.add(flag);
          }
        });
    return flags;
  }
}
