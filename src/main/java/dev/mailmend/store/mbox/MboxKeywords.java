package dev.mailmend.store.mbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.Bytes;
import dev.mailmend.io.file.FreeSpace;
import dev.mailmend.io.file.Replacement;
import dev.mailmend.store.Content;
import dev.mailmend.store.Mail;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.mbox.format.EntryFormat;
import dev.mailmend.store.mbox.format.MboxOrigin;
import dev.mailmend.store.mbox.format.MboxScanner;
import dev.mailmend.store.status.StatusFlags;
import dev.mailmend.store.status.StoreFields;
import dev.mailmend.store.status.StoreFields.Name;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The keywords that a writer puts into an mbox. Dovecot erases each one that the X-IMAPbase or
 * X-IMAP field of the file's first entry does not declare.
 */
final class MboxKeywords {
  private static final int LINE_LENGTH = 78;

  private final Set<String> used = new TreeSet<>();
  private final Set<String> dropped = new HashSet<>();

  /** What must be put into a header, and where. */
  private record Insertion(int index, String lines) {
    byte[] text() {
      return lines.getBytes(UTF_8);
    }
  }

  /** The flags that the mbox cannot hold. */
  Set<String> dropped() {
    return Set.copyOf(dropped);
  }

  /**
   * Notes an entry that is in the file already, since its run may have been killed before its end.
   */
  void note(MboxScanner.Found found) {
    if (found.origin().separator().startsWith(FromLine.OWN_START)) {
      StatusFlags.keywords(found.fields().value(Name.X_KEYWORDS)).stream()
          .filter(StatusFlags::isKeyword)
          .forEach(used::add);
    }
  }

  /**
   * Returns the group to write, in which the first message of a file declares the keywords so far.
   */
  List<Mail> note(List<Mail> group, boolean emptyFile) throws IOException {
    for (Mail mail : group) {
      if (!(mail.origin() instanceof MboxOrigin)) {
        dropped.addAll(StatusFlags.unwritable(mail.entry().flags()));
        mail.entry().flags().names().stream().filter(StatusFlags::isKeyword).forEach(used::add);
      }
    }
    if (used.isEmpty() || !emptyFile || group.get(0).origin() instanceof MboxOrigin) {
      return group;
    }
    Content first = group.get(0).content();
    byte[] head = StreamedContent.head(first);
    Insertion missing = missingIn(head, true);
    List<Mail> declared = new ArrayList<>(group);
    if (missing != null) {
      byte[] start = Arrays.copyOf(head, missing.index + missing.text().length);
      System.arraycopy(missing.text(), 0, start, missing.index, missing.text().length);
      declared.set(0, group.get(0).with(EntryFormat.replaceStart(first, missing.index, start)));
    }
    return declared;
  }

  /**
   * Declares the keywords that came later, which takes a rewrite of the file. Another program's
   * first message is not given the field, since no server that needs it has seen such a file.
   */
  void declare(Path file) throws IOException {
    if (used.isEmpty()) {
      return;
    }
    try (MboxLock lock = MboxLock.acquire(file, MboxLock.Purpose.REWRITE)) {
      long size = lock.channel().size();
      Bytes old = Bytes.of(lock.channel(), size);
      byte[] top = old.copy(0, Math.min(size, Content.MEMORY_LIMIT));
      if (!FromLine.startsAt(top, 0)) {
        return;
      }
      int start = ByteSearch.nextLine(top, 0);
      boolean ours = new String(top, 0, start, ISO_8859_1).startsWith(FromLine.OWN_START);
      Insertion missing = missingIn(Arrays.copyOfRange(top, start, top.length), ours);
      if (missing != null) {
        new FreeSpace(file).require(size + missing.text().length);
        Replacement.discard(file);
        try (Replacement draft = new Replacement(file)) {
          OutputStream out = Channels.newOutputStream(draft.channel());
          out.write(top, 0, start + missing.index);
          out.write(missing.text());
          old.stream(start + missing.index, size).transferTo(out);
          lock.rewrite(draft);
        }
      }
    }
  }

  private @Nullable Insertion missingIn(byte[] head, boolean mayAddField) {
    StoreFields fields = new StoreFields(head);
    Name name = fields.first(Name.X_IMAP) != null ? Name.X_IMAP : Name.X_IMAP_BASE;
    StoreFields.Field field = fields.first(name);
    Set<String> missing = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    missing.addAll(used);
    StatusFlags.keywords(fields.value(name)).stream().skip(2).forEach(missing::remove);
    if (missing.isEmpty() || (field == null && !mayAddField)) {
      return null;
    }
    String lineEnd = EntryFormat.lineEnd(head);
    // The numbers are UIDVALIDITY and the last UID, which the server is yet to give.
    StringBuilder text =
        new StringBuilder(
            field != null ? "" : name.line(Instant.now().getEpochSecond() + " 0000000000"));
    int line = 0;
    for (String keyword : missing) {
      if (text.length() - line + keyword.length() >= LINE_LENGTH) {
        line = text.append(lineEnd).length();
      }
      text.append(' ').append(keyword);
    }
    int index = field != null ? field.end() : Math.max(0, fields.headerEnd());
    return new Insertion(index, text.append(lineEnd).toString());
  }
}
