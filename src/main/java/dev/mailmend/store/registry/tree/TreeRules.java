package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.eml.EmlProvider;
import dev.mailmend.store.maildir.MaildirFolder;
import dev.mailmend.store.maildir.MaildirProvider;
import dev.mailmend.store.mbox.MboxFolder;
import dev.mailmend.store.mbox.MboxProvider;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/**
 * Decides what a file or directory is where its own bytes leave that open.
 *
 * @param kind of the tree as a whole
 * @param named whether the user named that kind
 * @param firstRelease whether all that mailmend 0.1.0 read must be read as it did. It read a whole
 *     tree as one kind, and named folders after their paths alone.
 */
record TreeRules(LocalProvider kind, boolean named, boolean keepsFiles, boolean firstRelease) {
  static final LocalProvider EML = EmlProvider.EML;
  static final LocalProvider MBOX = MboxProvider.MBOX;
  static final LocalProvider MAILDIR = MaildirProvider.MAILDIR;

  /** The rules inside a container, which that release never opened. */
  TreeRules packed() {
    return new TreeRules(kind, false, keepsFiles, false);
  }

  boolean is(LocalProvider other) {
    return kind.equals(other);
  }

  /** Whether that release read the tree's files as this kind. */
  boolean wasReadAs(LocalProvider other) {
    return firstRelease && is(other);
  }

  /** A container often lacks the empty directories, so the names of the files count as well. */
  boolean isMaildir(TreeDirectory directory) throws IOException {
    TreeDirectory cur = directory.directory("cur");
    TreeDirectory fresh = directory.directory("new");
    if ((cur == null && fresh == null) || wasReadAs(EML)) {
      return false;
    }
    TreeDirectory only = Objects.requireNonNull(cur != null ? cur : fresh);
    if ((cur != null && fresh != null) || wasReadAs(MAILDIR)) {
      return true;
    }
    List<String> names = only.sample().stream().map(TreeFile::name).toList();
    return names.stream().anyMatch(MaildirFolder::isMessageName)
        || (is(MAILDIR) && names.stream().noneMatch(TreeRules::isSavedName));
  }

  /** Whether a file is a folder of its own. */
  boolean isMbox(TreeDirectory directory, TreeFile file, FileShape shape) throws IOException {
    String name = file.name();
    return switch (shape.kind()) {
      case MBOX -> true;
      case EMPTY ->
          MboxFolder.isNamedSo(name)
              || (is(MBOX) && !ProgramLayouts.isControlFile(name))
              || ProgramLayouts.isIndexed(directory, name);
      case ONE_ENTRY, ENTRIES ->
          !wasReadAs(EML)
              && (wasReadAs(MBOX)
                  || isNamedAsMbox(directory, name)
                  || (shape.kind() == FileShape.Kind.ENTRIES
                      && MboxFolder.of(file).holdsSeveral()));
      case HEADLESS -> !wasReadAs(EML) && (is(MBOX) || ProgramLayouts.isIndexed(directory, name));
      default -> false;
    };
  }

  /** An mbox of one message is told from a saved message by its name and its company. */
  private boolean isNamedAsMbox(TreeDirectory directory, String name) throws IOException {
    String extension = FileNames.extension(name);
    boolean number = name.chars().allMatch(Character::isDigit);
    if (named && !is(MAILDIR)) {
      return is(MBOX);
    } else if (extension.equals(".eml") || directory.name().equals("cur")) {
      return false;
    } else if (is(MBOX)) {
      return !number || !EmlFolder.isMh(directory);
    }
    return (extension.isEmpty() && !number) || ProgramLayouts.isIndexed(directory, name);
  }

  private static boolean isSavedName(String name) {
    return FileNames.extension(name).equals(".eml") || MboxFolder.isNamedSo(name);
  }
}
