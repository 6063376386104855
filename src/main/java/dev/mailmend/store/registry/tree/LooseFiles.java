package dev.mailmend.store.registry.tree;

import dev.mailmend.store.Source.UnreadFile;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The files that are no folders themselves, of one directory or of one Apple mailbox. */
final class LooseFiles {
  private final TreePosition home;
  private final Set<String> claimed = new HashSet<>();
  private final List<UnreadFile> others = new ArrayList<>();
  private boolean anyMessage;
  private int order;

  LooseFiles(TreePosition home) {
    this.home = home;
  }

  /** Leaves a file or directory, given by its levels, to another folder. */
  void claim(List<String> levels) {
    claimed.add(String.join("/", levels.subList(home.levels().size(), levels.size())));
  }

  void addMessage(TreeFile file) {
    order = anyMessage ? order : FoundFolder.orderOf(file);
    anyMessage = true;
  }

  void addOther(List<String> shown, String reason) {
    others.add(new UnreadFile(shown, reason, false));
  }

  boolean anyMessage() {
    return anyMessage;
  }

  /** Files without a message among them are a folder only where they are to be copied. */
  void addTo(TreeScan scan, TreeRules rules) throws IOException {
    TreeDirectory directory = home.directory();
    List<String> levels = home.levels();
    boolean onDisk = directory.onDisk() != null;
    boolean apple = EmlFolder.isAppleMailbox(directory.name());
    FoundFolder folder =
        new FoundFolder(
            TreeRules.EML,
            rules.wasReadAs(TreeRules.EML)
                ? EmlFolder.path(levels)
                : ProgramLayouts.emlPath(levels, directory),
            levels,
            onDisk || apple,
            order,
            true,
            new EmlFolder(directory, claimed, rules.keepsFiles()));
    boolean copied = rules.is(TreeRules.EML) && rules.keepsFiles() && onDisk && !others.isEmpty();
    if (anyMessage || copied || EmlFolder.isMh(directory)) {
      scan.folders.add(folder);
      return;
    }
    scan.unread.addAll(others);
    boolean empty = claimed.isEmpty() && (apple || others.isEmpty());
    if (rules.is(TreeRules.EML)
        && empty
        && !levels.isEmpty()
        && !ProgramLayouts.holdsChildren(directory.name())) {
      scan.fillers.add(folder);
    }
  }
}
