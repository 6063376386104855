package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.store.Source.UnreadFile;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.DiskDirectory.DiskFile;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.maildir.MaildirFolder;
import dev.mailmend.store.mbox.MboxFolder;
import dev.mailmend.store.registry.tree.ContainerMounts.Nesting;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Goes once through a tree, and gives each file to a folder or names it as unread. */
final class TreeScan {
  final List<FoundFolder> folders = new ArrayList<>();

  /** Directories without mail, which are folders of an eml tree unless another has their name. */
  final List<FoundFolder> fillers = new ArrayList<>();

  final List<UnreadFile> unread = new ArrayList<>();
  final Deque<TreePosition> waiting = new ArrayDeque<>();
  final List<LooseFiles> looseFiles = new ArrayList<>();
  final TreeRules rules;
  final DirectoryLinks links;

  /** The bytes of all mail. */
  long size;

  private final ContainerMounts mounts;
  private final @Nullable Nesting nesting;
  private final Map<TreeDirectory, Predicate<Path>> subscriptions = new HashMap<>();

  private TreeScan(
      TreeRules rules, DirectoryLinks links, ContainerMounts mounts, @Nullable Nesting nesting) {
    this.rules = rules;
    this.links = links;
    this.mounts = mounts;
    this.nesting = nesting;
  }

  static TreeScan of(Path top, TreeRules rules, ContainerMounts mounts) throws IOException {
    TreeScan scan = new TreeScan(rules, new DirectoryLinks(top.toRealPath(), rules), mounts, null);
    if (Files.isDirectory(top)) {
      scan.walk(TreePosition.top(new DiskDirectory(top), List.of(), List.of()));
    } else {
      scan.addLoneFile(DiskFile.at(top));
    }
    return scan;
  }

  /** Tells by a folder's place in this Maildir whether it is subscribed. */
  Predicate<Path> subscriptions(TreeDirectory account) throws IOException {
    Predicate<Path> known = subscriptions.get(account);
    Predicate<Path> subscribed = known != null ? known : MaildirFolder.subscriptions(account);
    subscriptions.put(account, subscribed);
    return subscribed;
  }

  /** Scans the parts of one container as a tree, and tells whether they hold or may hold mail. */
  boolean mount(List<TreeFile> parts, List<String> levels, List<String> shown) throws IOException {
    int mark = mounts.mark();
    PackedDirectory root = mounts.newRoot(ContainerMounts.directoryName(parts.get(0).name()));
    Nesting deeper = Nesting.of(parts, nesting);
    TreeScan inner = new TreeScan(rules.packed(), links, mounts, deeper);
    boolean refused = false;
    for (TreeFile part : parts) {
      String problem;
      try {
        String damage = mounts.list(part, rules.shape(part).kind(), deeper, root);
        problem =
            damage == null ? null : damage + "; what is left of it is read, but get another copy";
      } catch (ContainerMounts.Refusal e) {
        problem = e.getMessage();
        refused = parts.size() == 1;
      } catch (ZipException | EOFException e) {
        problem = FileShape.damaged(DiskErrors.reason(e)).reason();
      }
      if (problem != null) {
        inner.unread.add(new UnreadFile(TreePosition.plus(shown, part.name()), problem, true));
      }
    }
    if (!refused) {
      String name = parts.size() == 1 ? parts.get(0).name() : root.name();
      inner.walk(TreePosition.top(root, levels, TreePosition.plus(shown, name)));
    }
    if (inner.folders.isEmpty()) {
      mounts.closeSince(mark);
      inner.unread.removeIf(file -> !file.holdsMail());
    } else {
      folders.addAll(inner.folders);
      fillers.addAll(inner.fillers);
      size += inner.size;
    }
    unread.addAll(inner.unread);
    return !inner.folders.isEmpty() || !inner.unread.isEmpty();
  }

  private void walk(TreePosition top) throws IOException {
    for (TreePosition next = top; next != null; next = waiting.poll()) {
      new DirectoryVisit(this, next).run();
    }
    for (LooseFiles files : looseFiles) {
      files.addTo(this, rules);
    }
  }

  private void addLoneFile(DiskFile file) throws IOException {
    FileShape shape = rules.shape(file);
    List<String> name = List.of(file.name());
    if (shape.isContainer()) {
      if (!mount(List.of(file), List.of(), List.of())) {
        unread.add(new UnreadFile(name, shape.reason(), false));
      }
      return;
    }
    size = file.size();
    TreeDirectory parent = new DiskDirectory(Durable.parent(file.path()));
    if (shape.kind() == FileShape.Kind.UNREAD_MAIL) {
      unread.add(new UnreadFile(name, shape.reason(), true));
    } else if (rules.is(TreeRules.MBOX) || (shape.isMail() && rules.isMbox(parent, file, shape))) {
      folders.add(FoundFolder.top(TreeRules.MBOX, MboxFolder.of(file)));
    } else {
      folders.add(
          FoundFolder.top(TreeRules.EML, EmlFolder.ofOneFile(file.path(), rules.keepsFiles())));
    }
  }
}
