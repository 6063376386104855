package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.maildir.MaildirFolder;
import dev.mailmend.store.mbox.MboxFolder;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What mail programs and servers put around their mail: directories, indexes and odd names. */
final class ProgramLayouts {
  /** The last holds copies of Thunderbird's mail for the system's search. */
  private static final Pattern CONTROL_DIRECTORY =
      Pattern.compile(
          "\\.imap|\\.notmuch|courierimap(keywords|hieracl)|__MACOSX|\\.AppleDouble|.+\\.mozmsgs");

  private static final Pattern CONTROL_FILE =
      Pattern.compile(
          "(?i)\\..*|dovecot[.-].*|courier(imap|pop3).*|subscriptions|maildir(size|folder)|table_of_contents|(parent\\.)?lock"
              + "|.+\\.(msf|dat|lock|log|gz|sbd|toc|snm|cmeta|index|ids|sorted|data|ev-summary(-meta)?"
              + "|plist|html|json|js|txt|ini|xml|db|eml|sqlite(-wal|-shm|-journal)?)");

  private static final Pattern KMAIL_CHILDREN = Pattern.compile("\\.(.+)\\.directory");
  private static final Pattern NUMBERED = Pattern.compile("(\\d+)-.+");
  private static final String READPST_BOUNDARY = "boundary-LibPST-iamunique";
  private static final String THUNDERBIRD_CHILDREN = ".sbd";
  private static final String LONE_MBOX = "mbox";

  private ProgramLayouts() {}

  static boolean isControlDirectory(String name) {
    return CONTROL_DIRECTORY.matcher(name).matches();
  }

  /** Whether a file of this name is no folder when it is empty. */
  static boolean isControlFile(String name) {
    return CONTROL_FILE.matcher(name).matches();
  }

  /** Whether the file is known to be a folder of Thunderbird, Evolution or KMail. */
  static boolean isIndexed(TreeDirectory directory, String name) throws IOException {
    return !name.startsWith(".")
        && (directory.file(name + ".msf") != null
            || directory.file(ThunderbirdNames.retiredIndex(name)) != null
            || directory.file(name + ".ev-summary") != null
            || directory.file("." + name + ".index") != null);
  }

  /** Whether the directory only holds the children of the folder that it is named after. */
  static boolean holdsChildren(String name) {
    return name.endsWith(THUNDERBIRD_CHILDREN) || KMAIL_CHILDREN.matcher(name).matches();
  }

  /**
   * The folder of an mbox. readpst and the first Evolution make a directory of each folder, with
   * its mail in a file called mbox. Dovecot names files as IMAP names folders.
   *
   * @param alone whether it is the only mbox of its directory
   */
  static List<String> mboxPath(List<String> levels, TreeDirectory directory, boolean alone)
      throws IOException {
    List<String> shown = withoutSuffixes(levels);
    int last = levels.size() - 1;
    if (alone
        && last > 0
        && levels.get(last).equals(LONE_MBOX)
        && !holdsChildren(levels.get(last - 1))) {
      shown.remove(last);
      shown.subList(1, Math.max(1, last - 1)).removeIf("subfolders"::equals);
    }
    if (last > 0 && alone && isReadpstsKmailFolder(levels.get(last), directory)) {
      shown.remove(last);
    }
    if (levels.equals(List.of(LONE_MBOX)) && alone && EmlFolder.isAppleMailbox(directory.name())) {
      return List.of();
    }
    if (directory.directory(".imap") != null) {
      shown.replaceAll(ModifiedUtf7::decode);
    }
    return ThunderbirdNames.shown(MboxFolder.path(shown), directory);
  }

  /** readpst -k puts a folder's own mail among its children, where KMail has it one level up. */
  private static boolean isReadpstsKmailFolder(String name, TreeDirectory directory)
      throws IOException {
    Matcher kmail = KMAIL_CHILDREN.matcher(directory.name());
    TreeDirectory parent = directory.parent();
    return kmail.matches()
        && name.equals(kmail.group(1) + ".mbox")
        && parent != null
        && parent.file(name) == null;
  }

  /**
   * Whether readpst -S took this file, such as {@code 5-plan.pdf}, out of the message beside it.
   */
  static boolean isDetached(TreeDirectory directory, String name) {
    Matcher numbered = NUMBERED.matcher(name);
    try {
      TreeFile message = numbered.matches() ? directory.file(numbered.group(1)) : null;
      if (message == null || message.whyNotRead() != null) {
        return false;
      }
      try (InputStream in = message.open()) {
        return new String(in.readNBytes(FileSignatures.HEAD), ISO_8859_1)
            .contains(READPST_BOUNDARY);
      }
    } catch (IOException itsReaderTellsWhy) {
      return false;
    }
  }

  /** Evolution writes a child of its Inbox as {@code ..Child}, and a dot as {@code _2E}. */
  static List<String> maildirPath(List<String> levels, TreeDirectory directory) throws IOException {
    List<String> shown = withoutSuffixes(levels);
    TreeDirectory parent = directory.parent();
    if (levels.isEmpty() || parent == null || parent.file("..maildir++") == null) {
      return MaildirFolder.path(shown);
    }
    String name = shown.remove(shown.size() - 1);
    shown.add(name.startsWith("..") ? ".Inbox" + name.substring(1) : name);
    return MaildirFolder.path(shown).stream()
        .map(level -> level.replace("_2E", ".").replace("_5F", "_"))
        .toList();
  }

  /** Thunderbird's second store has a folder's message files in {@code NAME/cur}. */
  static List<String> emlPath(List<String> levels, TreeDirectory directory) {
    int last = levels.size() - 1;
    TreeDirectory folder = directory.parent();
    if (last < 0 || folder == null || !levels.get(last).equals("cur")) {
      return EmlFolder.path(levels);
    }
    return ThunderbirdNames.shown(
        EmlFolder.path(withoutSuffixes(levels).subList(0, last)), folder.parent());
  }

  /** Gives each directory of children the name of their parent folder. */
  private static List<String> withoutSuffixes(List<String> levels) {
    List<String> shown = new ArrayList<>(levels);
    for (int i = 0; i < levels.size() - 1; i++) {
      Matcher kmail = KMAIL_CHILDREN.matcher(levels.get(i));
      if (kmail.matches()) {
        shown.set(i, kmail.group(1));
      } else if (FileNames.extension(levels.get(i)).equals(THUNDERBIRD_CHILDREN)) {
        shown.set(i, FileNames.stem(levels.get(i)));
      }
    }
    return shown;
  }
}
