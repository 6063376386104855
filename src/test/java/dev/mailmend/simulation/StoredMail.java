package dev.mailmend.simulation;

import dev.mailmend.job.Samples;
import dev.mailmend.store.Flags;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A message as the simulation finds it in a store. It is read without the product's code.
 *
 * @param text its bytes, as Latin-1
 */
record StoredMail(String id, String text, Set<String> flags) {
  /** Mail with this number or a higher one is the owner's, and was never in the source. */
  static final int FIRST_OF_OWNER = 1000;

  /** Tells the owner's copy of a message from the job's, by a field that the job must overlook. */
  static final String OWNERS_MARK = "X-UID: 4242\n";

  private static final Pattern NUMBER = Pattern.compile("Message-ID: <(\\d+)@");
  private static final Pattern ADDED_BY_STORES =
      Pattern.compile("(?m)^(Status|X-Status|Content-Length|Lines|X-UID): .*\n");

  /** The message with this number. Twins share a number, and two in three need mending. */
  static String original(int number) {
    String subject = number % 3 == 0 || number >= FIRST_OF_OWNER ? "Plain" : Samples.FAULTY;
    return "Message-ID: <%d@example.org>\nFrom: a@example.org\nSubject: %s\n\nbody %d\n%s"
        .formatted(number, subject, number, number % 4 == 0 ? "\nFrom here on\n" : "");
  }

  static String mended(int number) {
    return original(number).replace(Samples.FAULTY, Samples.MENDED);
  }

  /** -1 if it has none. */
  int number() {
    Matcher found = NUMBER.matcher(text);
    return found.find() ? Integer.parseInt(found.group(1)) : -1;
  }

  boolean isOwners() {
    return number() >= FIRST_OF_OWNER || text.replace("\r", "").contains(OWNERS_MARK);
  }

  boolean isMarkedDeleted() {
    return flags.contains(Flags.DELETED);
  }

  /** Whether it is the mended message, but for the framing of the stores that it went through. */
  boolean isWhole() {
    String bare = ADDED_BY_STORES.matcher(text.replace("\r\n", "\n")).replaceAll("");
    return bare.replace("\n>From ", "\nFrom ").equals(mended(number()));
  }

  @Override
  public String toString() {
    return "#"
        + number()
        + (isOwners() ? " of the owner" : "")
        + " as "
        + id
        + " "
        + new TreeSet<>(flags);
  }
}
