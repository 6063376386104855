package dev.mailmend.store.maildir;

import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.disk.TreeDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One folder of a Maildir.
 *
 * @param parts its {@code new} and {@code cur}, in the order in which a container has them
 */
public record MaildirFolder(TreeDirectory directory, List<TreeDirectory> parts)
    implements LocalFolder {
  private static final Pattern DELIVERY_NAME = Pattern.compile("(?s)\\d{9,}\\.[^.]+\\..+");
  private static final Pattern OWN_FILE =
      Pattern.compile(
          "dovecot[.-](index|list|mailbox|uid|keywords|acl).*|courier(imap|pop3)\\w*|subscriptions|maildir(size|folder)");

  /** The folder that these names of directories stand for. */
  public static List<String> path(List<String> levels) {
    return MaildirLayout.folderPath(levels);
  }

  /** Whether only a Maildir would give a file this name. */
  public static boolean isMessageName(String name) {
    return MaildirName.parse(name).letters() != null
        || (DELIVERY_NAME.matcher(name).matches() && !name.endsWith(".eml"));
  }

  /** Whether a server or program keeps a file of this name beside the mail. */
  public static boolean isOwnFile(String name) {
    return OWN_FILE.matcher(name).matches();
  }

  public static boolean hasSubscriptions(TreeDirectory top) throws IOException {
    return Subscriptions.areIn(top);
  }

  /** Tells by a folder's place below this top whether it is subscribed. */
  public static Predicate<Path> subscriptions(TreeDirectory top) throws IOException {
    return Subscriptions.read(top);
  }

  @Override
  public long read(Folder folder, Source.Visitor visitor) throws IOException {
    MaildirReader reader = new MaildirReader(folder, directory, visitor);
    Path onDisk = directory.onDisk();
    return onDisk == null ? reader.readPacked(directory, parts) : reader.read(onDisk);
  }

  @Override
  public @Nullable FolderEditor edit(Folder folder) throws IOException {
    Path onDisk = directory.onDisk();
    return onDisk == null ? null : new MaildirEditor(folder, onDisk);
  }
}
