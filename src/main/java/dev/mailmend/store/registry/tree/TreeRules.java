package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.DiskErrors;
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
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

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

  /**
   * A file of an eml tree that cannot be opened is left to its folder, which names it by its id.
   */
  FileShape shape(TreeFile file) {
    String special = file.whyNotRead();
    if (file instanceof MemberTable.PackedFile packed) {
      return packed.shape();
    } else if (special != null) {
      return FileShape.other(special);
    }
    try {
      return FileShape.of(file.name(), file.open(), false);
    } catch (NoSuchFileException renamed) {
      return new FileShape(is(MBOX) ? FileShape.Kind.MBOX : FileShape.Kind.MESSAGE, "");
    } catch (IOException e) {
      return is(EML)
          ? new FileShape(FileShape.Kind.MESSAGE, "")
          : FileShape.unreadMail(DiskErrors.reason(e));
    }
  }

  /** A container often lacks the empty directories, so the names of the files count as well. */
  boolean isMaildir(TreeDirectory directory) throws IOException {
    TreeDirectory cur = directory.directory("cur");
    TreeDirectory fresh = directory.directory("new");
    if ((cur == null && fresh == null) || wasReadAs(EML)) {
      return false;
    }
    List<String> names = new ArrayList<>();
    for (TreeDirectory part : Stream.of(cur, fresh).filter(Objects::nonNull).toList()) {
      part.sample().forEach(file -> names.add(file.name()));
    }
    if (wasReadAs(MAILDIR) || names.stream().anyMatch(MaildirFolder::isMessageName)) {
      return true;
    }
    boolean saved = names.stream().anyMatch(name -> FileNames.extension(name).equals(".eml"));
    return names.stream().noneMatch(MboxFolder::isNamedSo)
        && ((cur != null && fresh != null) || (is(MAILDIR) && !saved));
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
}
