package dev.mailmend.store.imap.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.imap.protocol.Mailbox;
import dev.mailmend.store.imap.protocol.MailboxNaming;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * The names that may stand for one folder, in the order in which they are tried. They follow from
 * its path alone, so every run finds the same mailbox, with or without a ledger.
 *
 * @param close its own name, and then those that differ only in what servers refuse or trim
 * @param unique those that end in a checksum of the path, so that no other folder has them
 */
public record MailboxNames(List<String> close, List<String> unique) {
  /** Even in modified UTF-7, this many characters fit the name of a file. */
  private static final int SHORT_NAME = 60;

  /**
   * Works out the names for a path.
   *
   * @param fixed how many levels of the path the user has named in DEST; mail stays below them
   */
  public static MailboxNames of(MailboxNaming naming, List<String> path, int fixed) {
    List<String> own = naming.names(path);
    List<String> trimmed = path.stream().map(l -> l.replaceAll("(?U)\\s+", " ").strip()).toList();
    List<String> plain = trimmed.stream().map(MailboxNames::plain).toList();
    List<String> close = new ArrayList<>(own);
    close.add(1, naming.names(trimmed).get(0));
    close.add(safest(naming, plain));
    close.subList(1, close.size()).removeIf(Mailbox.INBOX::equals);
    if (fixed == path.size()) {
      return new MailboxNames(close.stream().distinct().toList(), List.of());
    }
    var checksum = new CRC32();
    checksum.update(String.join("\0", path).getBytes(UTF_8));
    String tag = "-%04x".formatted(checksum.getValue() & 0xffff);
    // One short level is for a server that limits the length or the depth of a name.
    String flat = shortened(String.join("_", plain.subList(fixed, plain.size())));
    List<String> top = path.subList(0, fixed);
    int last = path.size() - 1;
    Stream<String> unique =
        Stream.of(
            naming.names(below(trimmed.subList(0, last), trimmed.get(last) + tag)).get(0),
            safest(naming, below(plain.subList(0, last), plain.get(last) + tag)),
            naming.names(below(top, flat + tag)).get(0),
            naming.names(below(top, ascii(flat) + tag)).get(0));
    return new MailboxNames(close.stream().distinct().toList(), unique.distinct().toList());
  }

  /** The first choice, by which the ledger knows the folder's place. */
  public String first() {
    return close.get(0);
  }

  /** The same names after a mailbox that is better than any of them. */
  public MailboxNames after(String best) {
    return new MailboxNames(
        Stream.concat(Stream.of(best), close.stream()).distinct().toList(), unique);
  }

  public MailboxNames without(Predicate<String> unfit) {
    return new MailboxNames(
        close.stream().filter(unfit.negate()).toList(),
        unique.stream().filter(unfit.negate()).toList());
  }

  /** Keeps the letters and digits below U+10000, and the punctuation that every server takes. */
  private static String plain(String level) {
    return level.replaceAll("[^\\p{L}\\p{M}\\p{N} ()+,=@$&'_-]|[^\\x{0}-\\x{FFFF}]", "_");
  }

  private static String ascii(String level) {
    return Normalizer.normalize(level, Normalizer.Form.NFD)
        .replaceAll("\\p{M}", "")
        .replaceAll("[^A-Za-z0-9-]+", "_");
  }

  private static String shortened(String level) {
    int half = SHORT_NAME / 2;
    return level.length() <= SHORT_NAME
        ? level
        : level.substring(0, half) + "_" + level.substring(level.length() - half + 1);
  }

  private static String safest(MailboxNaming naming, List<String> path) {
    List<String> names = naming.names(path);
    return names.get(names.size() - 1);
  }

  private static List<String> below(List<String> parent, String level) {
    return Stream.concat(parent.stream(), Stream.of(level)).toList();
  }
}
