package dev.mailmend.store.maildir;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.disk.Arrival;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The name of a message's file, such as {@code 1700000000.M1P2.host,S=120,W=125:2,FS}.
 *
 * @param base all before the flags
 * @param letters the flags, or null if the name has no place for them, as in {@code new/}
 */
record MaildirName(String base, @Nullable String letters) {
  private static final AtomicLong LAST_MICROS = new AtomicLong();
  private static final String HOST = ".mailmend";
  private static final String PROCESS =
      "P" + Processes.SELF + "R" + Long.toHexString(new Random().nextLong()) + HOST;

  /** Tools on systems that forbid the colon write one of the other two. */
  private static final List<String> FLAG_MARKS = List.of(":2,", ";2,", "!2,");

  static MaildirName parse(String name) {
    for (String mark : FLAG_MARKS) {
      int at = name.lastIndexOf(mark);
      if (at > 0) {
        return new MaildirName(name.substring(0, at), name.substring(at + mark.length()));
      }
    }
    return new MaildirName(name, null);
  }

  /** A name that no other has. Servers number new mail by its time, so each gets a later one. */
  static MaildirName fresh(MessageSizes sizes, @Nullable String letters) {
    long micros = nextMicros();
    String fraction = Long.toString(1_000_000 + micros % 1_000_000).substring(1);
    return new MaildirName(micros / 1_000_000 + ".M" + fraction + PROCESS + sizes, letters);
  }

  /** A new name for an old message. It keeps the arrival, which a copied file's time does not. */
  static MaildirName renewed(MessageSizes sizes, @Nullable Instant arrival) {
    return arrival != null && Arrival.isReal(arrival)
        ? new MaildirName(arrival.getEpochSecond() + ".M" + nextMicros() + PROCESS + sizes, null)
        : fresh(sizes, null);
  }

  private static long nextMicros() {
    long now = System.currentTimeMillis() * 1000;
    return LAST_MICROS.updateAndGet(last -> Math.max(last + 1, now));
  }

  /** Whether mailmend gave this name, whose time is then never before the arrival. */
  boolean isOurs() {
    return unique().endsWith(HOST);
  }

  /** The part of the name that stays when flags change, or a server corrects the sizes. */
  String unique() {
    int sizes = base.indexOf(",S=");
    return sizes < 0 ? base : base.substring(0, sizes);
  }

  /** The time of delivery that most programs start a name with, or null. */
  @Nullable Instant time() {
    int digits = 0;
    while (digits < base.length() && Character.isDigit(base.charAt(digits))) {
      digits++;
    }
    Instant time =
        digits == 9 || digits == 10
            ? Instant.ofEpochSecond(Long.parseLong(base, 0, digits, 10))
            : null;
    return Arrival.isReal(time) ? time : null;
  }

  /** The file's path from its folder's directory. */
  Path path() {
    return FileNames.path((letters == null ? "new/" : "cur/") + this);
  }

  @Override
  public String toString() {
    return letters == null ? base : base + ":2," + letters;
  }
}
