package dev.mailmend.store.registry.tree;

import static dev.mailmend.store.registry.tree.TreeRules.EML;
import static dev.mailmend.store.registry.tree.TreeRules.MAILDIR;
import static dev.mailmend.store.registry.tree.TreeRules.MBOX;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DirectoryStamp;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.Source.UnreadFile;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.DiskDirectory.DiskFile;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.maildir.MaildirFolder;
import dev.mailmend.store.mbox.MboxFolder;
import dev.mailmend.store.registry.tree.ContainerMounts.Nesting;
import dev.mailmend.store.registry.tree.MemberTable.PackedFile;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Goes once through a tree, and gives each file to a folder or names it as unread. */
final class TreeScan {
  final List<FoundFolder> folders = new ArrayList<>();

  /** Directories without mail, which are folders of an eml tree unless another has their name. */
  final List<FoundFolder> fillers = new ArrayList<>();

  final List<UnreadFile> unread = new ArrayList<>();
  long size;

  private final TreeRules rules;
  private final ContainerMounts mounts;
  private final @Nullable Nesting nesting;
  private final Deque<Spot> waiting = new ArrayDeque<>();
  private final List<MessageFiles> looseFiles = new ArrayList<>();
  private final Map<Spot, Predicate<Path>> subscriptions = new HashMap<>();

  /**
   * A directory and the way to it.
   *
   * @param levels as folders are named, where a container has the name of its directory
   * @param shown as unread files are named
   * @param mailbox the mailbox of Apple Mail that it is a part of
   * @param account the outermost Maildir that it lies in
   */
  private record Spot(
      TreeDirectory directory,
      List<String> levels,
      List<String> shown,
      @Nullable MessageFiles mailbox,
      @Nullable Spot account) {}

  /** The files that are no folders themselves, of one directory or of one Apple mailbox. */
  private static final class MessageFiles {
    final Spot home;
    final Set<String> claimed = new HashSet<>();
    final List<UnreadFile> others = new ArrayList<>();
    boolean anyMessage;
    int order;

    MessageFiles(Spot home) {
      this.home = home;
    }

    void claim(Spot spot, String name) {
      List<String> path = plus(spot.levels, name);
      claimed.add(String.join("/", path.subList(home.levels.size(), path.size())));
    }
  }

  TreeScan(TreeRules rules, ContainerMounts mounts, @Nullable Nesting nesting) {
    this.rules = rules;
    this.mounts = mounts;
    this.nesting = nesting;
  }

  void scan(Path top) throws IOException {
    if (Files.isDirectory(top)) {
      scan(new Spot(new DiskDirectory(top), List.of(), List.of(), null, null));
      return;
    }
    DiskFile file = DiskFile.at(top);
    TreeDirectory parent = new DiskDirectory(Durable.parent(top));
    FileShape shape = shape(file);
    List<String> name = List.of(file.name());
    if (shape.isContainer()) {
      if (!mount(List.of(file), List.of(), List.of())) {
        unread.add(new UnreadFile(name, shape.reason(), false));
      }
      return;
    }
    size = file.size();
    if (rules.is(MBOX)
        || (shape.kind() != FileShape.Kind.EMPTY && rules.isMbox(parent, file, shape))) {
      folders.add(new FoundFolder(MBOX, List.of(), List.of(), true, 0, true, MboxFolder.of(file)));
    } else if (shape.kind() == FileShape.Kind.UNREAD_MAIL) {
      unread.add(new UnreadFile(name, shape.reason(), true));
    } else {
      LocalFolder files = EmlFolder.ofOneFile(top, rules.keepsFiles());
      folders.add(new FoundFolder(EML, List.of(), List.of(), true, 0, true, files));
    }
  }

  private void scan(Spot top) throws IOException {
    for (Spot spot = top; spot != null; spot = waiting.poll()) {
      new Visit(spot).run();
    }
    for (MessageFiles files : looseFiles) {
      addFolderOf(files);
    }
  }

  private void addFolderOf(MessageFiles files) throws IOException {
    TreeDirectory directory = files.home.directory;
    List<String> levels = files.home.levels;
    FoundFolder folder =
        new FoundFolder(
            EML,
            rules.wasReadAs(EML) ? EmlFolder.path(levels) : ProgramLayouts.emlPath(levels),
            levels,
            nesting == null || EmlFolder.isAppleMailbox(directory.name()),
            files.order,
            true,
            new EmlFolder(directory, files.claimed, rules.keepsFiles()));
    boolean onlyFolders = !files.claimed.isEmpty() && files.others.isEmpty();
    if (files.anyMessage || EmlFolder.isMh(directory)) {
      folders.add(folder);
    } else if (rules.is(EML) && rules.keepsFiles() && nesting == null && !files.others.isEmpty()) {
      folders.add(folder);
    } else {
      unread.addAll(files.others);
      boolean bare = files.others.isEmpty() && !onlyFolders && !levels.isEmpty();
      if (rules.is(EML)
          && (bare || EmlFolder.isAppleMailbox(directory.name()))
          && !ProgramLayouts.holdsChildren(directory.name())) {
        fillers.add(folder);
      }
    }
  }

  /** Scans the parts of one container as a tree, and tells whether they hold or may hold mail. */
  private boolean mount(List<TreeFile> parts, List<String> levels, List<String> shown)
      throws IOException {
    int mark = mounts.mark();
    PackedDirectory root = mounts.newRoot(ContainerMounts.directoryName(parts.get(0).name()));
    TreeScan inner = new TreeScan(rules.packed(), mounts, Nesting.of(parts, nesting));
    boolean refused = false;
    for (TreeFile part : parts) {
      String problem;
      try {
        String damage =
            mounts.list(part, shape(part).kind(), Objects.requireNonNull(inner.nesting), root);
        problem =
            damage == null ? null : damage + "; what is left of it is read, but get another copy";
      } catch (ContainerMounts.Refusal e) {
        problem = e.getMessage();
        refused = parts.size() == 1;
      } catch (ZipException | EOFException e) {
        problem = FileShape.damaged(DiskErrors.reason(e)).reason();
      }
      if (problem != null) {
        inner.unread.add(new UnreadFile(plus(shown, part.name()), problem, true));
      }
    }
    if (!refused) {
      String name = parts.size() == 1 ? parts.get(0).name() : root.name();
      inner.scan(new Spot(root, levels, plus(shown, name), null, null));
    }
    if (inner.folders.isEmpty()) {
      mounts.closeSince(mark);
      inner.fillers.clear();
      if (inner.unread.stream().noneMatch(UnreadFile::holdsMail)) {
        return false;
      }
    }
    folders.addAll(inner.folders);
    fillers.addAll(inner.fillers);
    unread.addAll(inner.unread);
    size += inner.size;
    return true;
  }

  /** A file that cannot be opened may be mail, so the reader of the tree's kind gets to say why. */
  private FileShape shape(TreeFile file) {
    String special = file.whyNotRead();
    if (file instanceof PackedFile packed) {
      return packed.shape();
    } else if (special != null) {
      return FileShape.other(special);
    }
    try {
      return FileShape.of(file.name(), file.open(), false);
    } catch (NoSuchFileException renamed) {
      return new FileShape(rules.is(MBOX) ? FileShape.Kind.MBOX : FileShape.Kind.MESSAGE, "");
    } catch (IOException e) {
      return rules.is(EML)
          ? new FileShape(FileShape.Kind.MESSAGE, "")
          : FileShape.unreadMail(DiskErrors.reason(e));
    }
  }

  private static int order(@Nullable TreeDirectory directory) {
    return directory instanceof PackedDirectory packed ? packed.order() : 0;
  }

  private static List<String> plus(List<String> levels, String name) {
    return Stream.concat(levels.stream(), Stream.of(name)).toList();
  }

  /** The look at one directory. */
  private final class Visit {
    private final Spot spot;
    private final TreeDirectory directory;
    private final boolean maildir;
    private final MessageFiles loose;
    private final List<TreeFile> mboxes = new ArrayList<>();
    private final Map<String, List<TreeFile>> containers = new TreeMap<>();
    private final Map<String, TreeDirectory> children = new LinkedHashMap<>();

    Visit(Spot spot) throws IOException {
      this.spot = spot;
      this.directory = spot.directory;
      this.maildir = rules.isMaildir(directory);
      this.loose =
          spot.mailbox == null || EmlFolder.isAppleMailbox(directory.name())
              ? new MessageFiles(spot)
              : spot.mailbox;
    }

    void run() throws IOException {
      try {
        list();
      } catch (NoSuchFileException renamedSinceItsParentWasListed) {
        return;
      } catch (FileSystemException e) {
        if (!maildir) {
          unread.add(
              new UnreadFile(spot.shown, "it cannot be listed: " + DiskErrors.reason(e), true));
          return;
        }
      }
      if (maildir) {
        addMaildir();
      }
      mboxes.forEach(this::addMbox);
      for (Map.Entry<String, List<TreeFile>> container : containers.entrySet()) {
        addContainer(container.getKey(), container.getValue());
      }
      for (TreeDirectory child : children.values()) {
        enter(child);
      }
      if (loose.home.equals(spot) && (!maildir || loose.anyMessage)) {
        looseFiles.add(loose);
      }
    }

    /** A listing may miss a directory that is renamed meanwhile, but the next will not as well. */
    private void list() throws IOException {
      Path path = directory.onDisk();
      DirectoryStamp stamp = new DirectoryStamp(path == null ? List.of() : List.of(path));
      IOException closed = path == null ? null : Directories.whyNotListed(path);
      if (closed != null) {
        throw closed;
      }
      directory.list(this::sort, child -> children.put(child.name(), child));
      for (int round = 0; !stamp.holds(); round++) {
        Set<String> before = Set.copyOf(children.keySet());
        directory.list(file -> {}, child -> children.put(child.name(), child));
        if (before.equals(children.keySet())) {
          return;
        } else if (round == DirectoryStamp.BUSY_LISTINGS) {
          throw DiskErrors.inUse(
              "list",
              Objects.requireNonNull(path),
              "another program keeps changing its folders; stop that program, and run again");
        }
      }
    }

    private void sort(TreeFile file) throws IOException {
      String name = file.name();
      if (isLinkToMaildir(file)) {
        children.put(name, new DiskDirectory(((DiskFile) file).path()));
        return;
      } else if (ProgramLayouts.isLock(directory, file)
          || (maildir && MaildirFolder.isOwnFile(name))) {
        return;
      }
      FileShape shape = shape(file);
      if (shape.isContainer()) {
        String parts = ContainerMounts.directoryName(name);
        containers.computeIfAbsent(parts, unused -> new ArrayList<>()).add(file);
      } else if (rules.isMbox(directory, file, shape)) {
        mboxes.add(file);
      } else if (shape.kind() == FileShape.Kind.UNREAD_MAIL
          || (shape.kind() == FileShape.Kind.OTHER && ProgramLayouts.isIndexed(directory, name))) {
        unread.add(new UnreadFile(plus(spot.shown, name), shape.reason(), true));
        if (rules.keepsFiles() && nesting == null) {
          addOther(name, shape);
        } else {
          loose.claim(spot, name);
        }
      } else if (shape.kind() == FileShape.Kind.OTHER || shape.kind() == FileShape.Kind.EMPTY) {
        addOther(name, shape);
      } else {
        loose.order = loose.anyMessage ? loose.order : order(directory);
        loose.anyMessage = true;
        size += file.size();
      }
    }

    private void addOther(String name, FileShape shape) {
      loose.others.add(new UnreadFile(plus(spot.shown, name), shape.reason(), false));
    }

    /** A link is followed only if it leads out of a Maildir, to a folder. */
    private boolean isLinkToMaildir(TreeFile file) throws IOException {
      if (!(file instanceof DiskFile link)
          || link.whyNotRead() == null
          || !(maildir || rules.is(MAILDIR))
          || !rules.isMaildir(new DiskDirectory(link.path()))) {
        return false;
      }
      Path here = Objects.requireNonNull(directory.onDisk());
      Path top = here;
      for (int i = 0; i < spot.levels.size(); i++) {
        top = Durable.parent(top);
      }
      Path target = link.path().toRealPath();
      return !target.startsWith(top.toRealPath())
          && here.toRealPath().startsWith(top.toRealPath())
          && !top.toRealPath().startsWith(target);
    }

    private void addMaildir() throws IOException {
      Spot account = account();
      if (!subscriptions.containsKey(account)) {
        subscriptions.put(account, MaildirFolder.subscriptions(account.directory));
      }
      List<String> levels = spot.levels;
      Path place =
          FileNames.path(String.join("/", levels.subList(account.levels.size(), levels.size())));
      List<TreeDirectory> parts = new ArrayList<>();
      for (String name : List.of("new", "cur")) {
        TreeDirectory part = directory.directory(name);
        if (part != null) {
          parts.add(part);
        }
      }
      parts.sort(Comparator.comparingInt(TreeScan::order));
      folders.add(
          new FoundFolder(
              MAILDIR,
              rules.wasReadAs(MAILDIR)
                  ? MaildirFolder.path(levels)
                  : ProgramLayouts.maildirPath(levels, directory),
              levels,
              nesting == null,
              parts.stream().mapToInt(TreeScan::order).max().orElse(0),
              Objects.requireNonNull(subscriptions.get(account)).test(place),
              new MaildirFolder(directory, parts)));
      for (TreeDirectory part : parts) {
        try {
          Spot inside = child(part);
          part.list(
              file -> size += file.size(),
              stray ->
                  waiting.add(
                      new Spot(
                          stray,
                          plus(inside.levels, stray.name()),
                          plus(inside.shown, stray.name()),
                          null,
                          null)));
        } catch (FileSystemException itsReaderTellsWhy) {
          // The folder is there, and names the failure when it is read.
        }
      }
    }

    private Spot account() {
      return Objects.requireNonNullElse(spot.account, spot);
    }

    private void addMbox(TreeFile file) {
      List<String> levels = plus(spot.levels, file.name());
      List<String> path =
          rules.wasReadAs(MBOX)
              ? MboxFolder.path(levels)
              : ProgramLayouts.mboxPath(levels, directory, mboxes.size() == 1);
      folders.add(
          new FoundFolder(
              MBOX,
              path,
              levels,
              nesting == null,
              file instanceof PackedFile packed ? packed.order() : 0,
              true,
              MboxFolder.of(file)));
      loose.claim(spot, file.name());
      size += file.size();
    }

    private void addContainer(String name, List<TreeFile> parts) throws IOException {
      parts.sort(Comparator.comparing(TreeFile::name));
      boolean mail = mount(parts, plus(spot.levels, name), spot.shown);
      for (TreeFile part : parts) {
        if (mail) {
          loose.claim(spot, part.name());
        } else {
          addOther(part.name(), shape(part));
        }
      }
    }

    private void enter(TreeDirectory child) throws IOException {
      String name = child.name();
      boolean drafts = name.equals("tmp") && (maildir || children.containsKey("cur"));
      if (ProgramLayouts.isControlDirectory(name)
          || drafts
          || (maildir && name.matches("cur|new"))) {
        loose.claimed.add(
            String.join(
                "/",
                plus(spot.levels, name).subList(loose.home.levels.size(), spot.levels.size() + 1)));
      } else if (!EmlFolder.holdsAttachments(child)
          || (rules.keepsFiles() && spot.mailbox == null)) {
        waiting.add(child(child));
      }
    }

    private Spot child(TreeDirectory child) throws IOException {
      boolean apple = spot.mailbox != null || EmlFolder.isAppleMailbox(directory.name());
      boolean inAccount =
          maildir
              || spot.account != null
              || (rules.is(MAILDIR) && MaildirFolder.hasSubscriptions(directory));
      return new Spot(
          child,
          plus(spot.levels, child.name()),
          plus(spot.shown, child.name()),
          apple ? loose : null,
          inAccount ? account() : null);
    }
  }
}
