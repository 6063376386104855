package dev.mailmend.store.mbox.format;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import java.nio.file.Path;
import java.util.Optional;

/** Tells an mbox from other files. */
public final class MboxFiles {
  private MboxFiles() {}

  /** Why a file that starts so cannot be read as an mbox. One with no text is an empty mbox. */
  public static Optional<String> whyNoMbox(Path file, byte[] head) {
    int start = FileSignatures.textStart(head);
    if (start == head.length && start < FileSignatures.HEAD) {
      return Optional.empty();
    } else if (!FromLine.startsText(head)) {
      return FileSignatures.kind(head)
          .or(
              () ->
                  Optional.of(
                      HeaderShape.isMessage(head, start, false)
                          ? "it is one message, not an mbox; did you mean eml:"
                              + FileNames.text(file)
                              + "?"
                          : "it does not start with a From line, as an mbox does"));
    } else if (FileSignatures.utf16(head) != null) {
      return Optional.of("it is saved as UTF-16; convert it with iconv -f UTF-16 -t UTF-8");
    } else if (FileSignatures.endsLinesInCr(head)) {
      return Optional.of("its lines end in CR alone; convert it with tr '\\r' '\\n'");
    }
    return Optional.empty();
  }
}
