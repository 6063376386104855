package dev.mailmend.store.mbox;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.mbox.format.MboxFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** An mbox file, or a tree of them in which each file is a folder. */
public enum MboxProvider implements LocalProvider {
  MBOX;

  public static final Option<Boolean> LABELS_AS_FOLDERS =
      Option.flag(OptionGroup.SELECTION, "labels-as-folders")
          .shapesResult(false)
          .help("Sort a Google Takeout mbox into folders by X-Gmail-Labels.");

  @Override
  public String scheme() {
    return "mbox";
  }

  @Override
  public String syntax() {
    return "mbox:PATH";
  }

  @Override
  public Set<StoreTrait> traits() {
    return Set.of(
        StoreTrait.ONE_FILE,
        StoreTrait.ENDS_LAST_LINE,
        StoreTrait.TRUSTS_LENGTHS,
        StoreTrait.FLAGS_IN_HEADER);
  }

  @Override
  public List<Option<?>> options() {
    return List.of(LABELS_AS_FOLDERS);
  }

  @Override
  public List<String> extensions() {
    return List.of("mbox", "mbx", "mbox.gz", "mbx.gz");
  }

  /**
   * A message saved with its From_ line and an mbox of one message look the same, so in a tree the
   * name decides, unless a second message follows.
   */
  @Override
  public boolean holdsMail(String name, byte[] head, boolean alone) {
    String extension = FileNames.extension(name);
    return !extension.equals(".eml")
        && FromLine.startsText(head)
        && (alone
            || (extension.isEmpty() && !name.chars().allMatch(Character::isDigit))
            || MboxLayout.namesOneFile(name)
            || FromLine.followsIn(head, FileSignatures.textStart(head)));
  }

  /** Mail programs keep an empty folder as an empty file. */
  @Override
  public boolean suggests(Path file, boolean alone) {
    String name = FileNames.name(file);
    String extension = FileNames.extension(name);
    boolean empty = Directories.sizeOf(file) == 0;
    return alone
        ? MboxLayout.namesOneFile(name) || (empty && !extension.equals(".eml"))
        : empty && !name.contains(".");
  }

  @Override
  public void requireOwnKind(Path path, Detector detector) throws IOException {
    if (Files.isRegularFile(path)) {
      Optional<String> fault = MboxFiles.whyNoMbox(path, FileSignatures.head(path));
      if (fault.isPresent()) {
        throw DiskErrors.unsuitable(path, fault.get());
      }
    } else if (detector.detect(path).isPresent() && !detector.holds(path, MBOX)) {
      throw detector.mistaken(path, "it is a directory without an mbox");
    }
  }

  @Override
  public Sink sink(Path path, List<Folder> folders) throws IOException {
    return new MboxSink(path, folders);
  }

  @Override
  public void requireWatchable() throws StoreException {
    throw StoreException.usage(
        "cannot watch an mbox, whose last message may be half written; watch IMAP, a Maildir or a drop directory");
  }
}
