package dev.mailmend.store.mbox.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;

/** Tells an mbox from other files. */
public final class MboxFiles {
  private MboxFiles() {}

  /** Why a file that starts so cannot be read as an mbox. One with no text is an empty mbox. */
  public static Optional<String> whyNoMbox(Path file, byte[] head) {
    int start = FileSignatures.textStart(head);
    if ((start == head.length && start < FileSignatures.HEAD) || FromLine.startsText(head)) {
      return Optional.empty();
    }
    Optional<String> kind = FileSignatures.kind(head);
    if (kind.isPresent() || hasDamagedStart(FileNames.name(file), head)) {
      return kind;
    }
    return Optional.of(
        HeaderShape.isMessage(head, start, false)
            ? "it is one message, not an mbox; did you mean eml:" + FileNames.text(file) + "?"
            : "it does not start with a From line, as an mbox does");
  }

  /**
   * Whether a file that does not start with a separator is an mbox all the same: an entry begins in
   * its first bytes, or these are all damage and its name speaks for it.
   */
  public static boolean hasDamagedStart(String name, byte[] head) {
    String extension = FileNames.extension(name);
    if (extension.equals(".eml")) {
      return false;
    }
    for (int at = find(head, 0); at > 0; at = find(head, at + 1)) {
      int end = ByteSearch.nextLine(head, at);
      String line = new String(head, at, Math.min(end - at, FromLine.MAX_LENGTH), ISO_8859_1);
      Instant time = FromLine.anyTime(line);
      if ((head[at - 1] == '\n' || head[at - 1] == 0)
          && (time == null ? FromLine.isPlausible(line) : !time.equals(FromLine.GIT_DATE))
          && FieldBlock.at(head, end).hasMailFields(2)) {
        return true;
      }
    }
    return head.length == FileSignatures.HEAD
        && !HeaderShape.isMessage(head, 0, false)
        && (extension.equals(".mbox")
            || (extension.isEmpty() && Arrays.equals(head, new byte[head.length])));
  }

  private static int find(byte[] head, int from) {
    return ByteSearch.indexOf(Quoting.FROM, head, Math.max(1, from), head.length);
  }
}
