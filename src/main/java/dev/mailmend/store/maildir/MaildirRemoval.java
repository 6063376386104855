package dev.mailmend.store.maildir;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Removes messages from a Maildir folder, and the folder once it is empty. */
final class MaildirRemoval {
  /** The files in which servers and synchronisers keep their notes on a folder. */
  private static final String CONTROL_FILE =
      "maildirfolder|dovecot[-.].*|courierimap.*|\\.uidvalidity";

  private MaildirRemoval() {}

  /** Returns whether every message was found, which a server that renames them can prevent. */
  static boolean removeMessages(Path directory, List<String> uniques) throws IOException {
    Set<String> left = new HashSet<>(uniques);
    try {
      MaildirReader.find(
          directory,
          left,
          file -> {
            boolean deleted = Files.deleteIfExists(file);
            if (deleted) {
              left.remove(MaildirReader.unique(FileNames.name(file)));
            }
            return deleted;
          });
      MaildirReader.syncNames(directory);
      return left.isEmpty();
    } catch (IOException e) {
      throw DiskErrors.cannot("remove mail from", directory, e);
    }
  }

  /** The system refuses to remove a directory that holds a file, so no delivery can be lost. */
  static boolean removeIfEmpty(Path directory) throws IOException {
    try {
      List<Path> files = new ArrayList<>();
      Directories.each(directory, files::add);
      for (Path file : files) {
        String name = FileNames.name(file);
        boolean dispensable =
            MaildirLayout.PARTS.contains(name)
                ? Directories.isEmpty(file)
                : name.matches(CONTROL_FILE) && Files.isRegularFile(file);
        if (!dispensable || Files.isSymbolicLink(file) || Files.isSymbolicLink(directory)) {
          return false;
        }
      }
      return remove(directory, files);
    } catch (IOException e) {
      throw DiskErrors.cannot("remove", directory, e);
    }
  }

  private static boolean remove(Path directory, List<Path> files) throws IOException {
    try {
      for (String part : MaildirLayout.PARTS) {
        Files.deleteIfExists(directory.resolve(part));
      }
      for (Path file : files) {
        Files.deleteIfExists(file);
      }
      Files.delete(directory);
    } catch (DirectoryNotEmptyException deliveredMeanwhile) {
      for (String part : MaildirLayout.PARTS) {
        Files.createDirectories(directory.resolve(part));
      }
      return false;
    }
    Durable.sync(Durable.parent(directory));
    return true;
  }
}
