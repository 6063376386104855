package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DirectoryStamp;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Source.UnreadFile;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.maildir.MaildirFolder;
import dev.mailmend.store.mbox.MboxFolder;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Sorts what one directory holds into the folders, unread files and further directories of a scan.
 */
final class DirectoryVisit {
  private static final int SHAPED_AT_ONCE = 1000;

  private final TreeScan scan;
  private final TreeRules rules;
  private final TreePosition here;
  private final TreeDirectory directory;
  private final boolean onDisk;
  private final boolean maildir;
  private final LooseFiles loose;
  private final List<TreeFile> unsorted = new ArrayList<>();
  private final List<TreeFile> mboxes = new ArrayList<>();
  private final Map<String, List<TreeFile>> containers = new TreeMap<>();
  private final Map<String, TreeDirectory> children = new LinkedHashMap<>();

  DirectoryVisit(TreeScan scan, TreePosition here) throws IOException {
    this.scan = scan;
    this.rules = scan.rules;
    this.here = here;
    this.directory = here.directory();
    this.onDisk = directory.onDisk() != null;
    this.maildir = rules.isMaildir(directory);
    LooseFiles mailbox = here.mailbox();
    this.loose =
        mailbox == null || EmlFolder.isAppleMailbox(directory.name())
            ? new LooseFiles(here)
            : mailbox;
  }

  void run() throws IOException {
    try {
      list();
    } catch (NoSuchFileException renamedSinceItsParentWasListed) {
      return;
    } catch (FileSystemException e) {
      if (!maildir) {
        scan.unread.add(
            new UnreadFile(here.shown(), "it cannot be listed: " + DiskErrors.reason(e), true));
        return;
      }
    }
    if (maildir) {
      addMaildir();
    }
    for (TreeFile mbox : mboxes) {
      addMbox(mbox);
    }
    for (List<TreeFile> parts : containers.values()) {
      addContainer(parts);
    }
    for (TreeDirectory child : children.values()) {
      enter(child);
    }
    if (!loose.equals(here.mailbox()) && (!maildir || loose.anyMessage())) {
      scan.looseFiles.add(loose);
    }
  }

  /** A listing may miss a directory that is renamed meanwhile, but the next will not as well. */
  private void list() throws IOException {
    Path path = directory.onDisk();
    IOException closed = path == null ? null : Directories.whyNotListed(path);
    if (closed != null) {
      throw closed;
    }
    DirectoryStamp stamp = new DirectoryStamp(path == null ? List.of() : List.of(path));
    try {
      directory.list(this::sort, child -> children.put(child.name(), child));
    } finally {
      sortByShape();
    }
    for (int round = 0; path != null && !stamp.holds(); round++) {
      int known = children.size();
      directory.list(file -> {}, child -> children.put(child.name(), child));
      if (children.size() == known) {
        return;
      } else if (round == DirectoryStamp.BUSY_LISTINGS) {
        throw DiskErrors.inUse(
            "list",
            path,
            "another program keeps changing its folders; stop that program, and run again");
      }
    }
  }

  private void sort(TreeFile file) throws IOException {
    String name = file.name();
    TreeDirectory linked = scan.links.outside(file);
    boolean inMaildir = maildir || rules.is(TreeRules.MAILDIR);
    if (linked != null && inMaildir && rules.isMaildir(linked) && scan.links.isInside(directory)) {
      children.put(name, linked);
    } else if (linked != null && !isPart(name) && scan.links.showsMail(linked)) {
      addUnread(
          name,
          "it is a link to mail outside the source, and is not followed; give that as a source of its own");
    } else if (!copiesFiles() && ProgramLayouts.isDetached(directory, name)) {
      addUnread(name, "it is an attachment that its message lacks; run readpst with -r, not -S");
    } else if (!directory.isLock(file) && !(maildir && MaildirFolder.isOwnFile(name))) {
      unsorted.add(file);
      if (unsorted.size() == SHAPED_AT_ONCE) {
        sortByShape();
      }
    }
  }

  /** Each file on disk must be opened for its shape, so all cores do that. */
  private void sortByShape() throws IOException {
    List<FileShape> shapes =
        (onDisk ? unsorted.parallelStream() : unsorted.stream()).map(rules::shape).toList();
    for (int i = 0; i < shapes.size(); i++) {
      sort(unsorted.get(i), shapes.get(i));
    }
    unsorted.clear();
  }

  private void sort(TreeFile file, FileShape shape) throws IOException {
    String name = file.name();
    if (shape.isContainer()) {
      String whole = ContainerMounts.isPart(name) ? ContainerMounts.directoryName(name) : name;
      containers.computeIfAbsent(whole, parts -> new ArrayList<>()).add(file);
    } else if (rules.isMbox(directory, file, shape)) {
      mboxes.add(file);
    } else if (shape.isMail()) {
      loose.addMessage(file);
      scan.size += file.size();
    } else if (shape.kind() == FileShape.Kind.UNREAD_MAIL
        || ProgramLayouts.isIndexed(directory, name)) {
      addUnread(name, shape.reason());
    } else {
      loose.addOther(here.shownOf(name), shape.reason());
    }
  }

  /** Where files are copied, this one goes along all the same. */
  private void addUnread(String name, String reason) {
    scan.unread.add(new UnreadFile(here.shownOf(name), reason, true));
    if (copiesFiles()) {
      loose.addOther(here.shownOf(name), reason);
    } else {
      loose.claim(here.levelsOf(name));
    }
  }

  private void addMbox(TreeFile file) throws IOException {
    List<String> levels = here.levelsOf(file.name());
    List<String> path =
        rules.wasReadAs(TreeRules.MBOX)
            ? MboxFolder.path(levels)
            : ProgramLayouts.mboxPath(levels, directory, mboxes.size() == 1);
    scan.folders.add(
        new FoundFolder(
            TreeRules.MBOX,
            path,
            levels,
            onDisk,
            FoundFolder.orderOf(file),
            true,
            MboxFolder.of(file)));
    loose.claim(levels);
    scan.size += file.size();
  }

  private void addContainer(List<TreeFile> parts) throws IOException {
    parts.sort(Comparator.comparing(TreeFile::name));
    String name = ContainerMounts.directoryName(parts.get(0).name());
    boolean mail = scan.mount(parts, here.levelsOf(name), here.shown());
    for (TreeFile part : parts) {
      if (mail) {
        loose.claim(here.levelsOf(part.name()));
      } else {
        loose.addOther(here.shownOf(part.name()), rules.shape(part).reason());
      }
    }
  }

  private void addMaildir() throws IOException {
    List<TreeDirectory> parts =
        Stream.of("new", "cur")
            .flatMap(name -> Stream.ofNullable(directory.directory(name)))
            .sorted(Comparator.comparingInt(FoundFolder::orderOf))
            .toList();
    List<String> levels = here.levels();
    String inAccount = String.join("/", levels.subList(account().levels().size(), levels.size()));
    scan.folders.add(
        new FoundFolder(
            TreeRules.MAILDIR,
            rules.wasReadAs(TreeRules.MAILDIR)
                ? MaildirFolder.path(levels)
                : ProgramLayouts.maildirPath(levels, directory),
            levels,
            onDisk,
            parts.stream().mapToInt(FoundFolder::orderOf).max().orElse(0),
            scan.subscriptions(account().directory()).test(FileNames.path(inAccount)),
            new MaildirFolder(directory, parts)));
    for (TreeDirectory part : parts) {
      TreePosition inside = positionOf(part);
      try {
        part.list(
            file -> scan.size += file.size(),
            stray ->
                scan.waiting.add(
                    TreePosition.top(
                        stray, inside.levelsOf(stray.name()), inside.shownOf(stray.name()))));
      } catch (FileSystemException itsReaderTellsWhy) {
        // The folder is there, and names the failure when it is read.
      }
    }
  }

  private void enter(TreeDirectory child) throws IOException {
    String name = child.name();
    // Thunderbird's second store has a tmp too, beside its cur.
    boolean unused = name.equals("tmp") && children.containsKey("cur") && child.isEmpty();
    if (ProgramLayouts.isControlDirectory(name) || isPart(name) || unused) {
      loose.claim(here.levelsOf(name));
    } else if (!EmlFolder.holdsAttachments(child)
        || (rules.keepsFiles() && here.mailbox() == null)) {
      scan.waiting.add(positionOf(child));
    }
  }

  private boolean copiesFiles() {
    return rules.keepsFiles() && rules.is(TreeRules.EML) && onDisk;
  }

  private boolean isPart(String name) {
    return maildir && name.matches("cur|new|tmp");
  }

  private TreePosition account() {
    return Objects.requireNonNullElse(here.account(), here);
  }

  private TreePosition positionOf(TreeDirectory child) throws IOException {
    boolean apple = here.mailbox() != null || EmlFolder.isAppleMailbox(directory.name());
    boolean inAccount =
        maildir
            || here.account() != null
            || (rules.is(TreeRules.MAILDIR) && MaildirFolder.hasSubscriptions(directory));
    return new TreePosition(
        child,
        here.levelsOf(child.name()),
        here.shownOf(child.name()),
        apple ? loose : null,
        inAccount ? account() : null);
  }
}
