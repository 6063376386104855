package dev.mailmend.store.registry.tree;

import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Content;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Origin;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Source;
import dev.mailmend.store.Source.UnreadFile;
import dev.mailmend.store.disk.DiskDirectory;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.FolderPlace;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.mbox.LabelFolders;
import dev.mailmend.store.mbox.MboxFolder;
import dev.mailmend.store.mbox.MboxProvider;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a local file or tree, in which each file and directory is read as what it is. */
public final class TreeSource implements Source {
  private static final Comparator<List<String>> PARENTS_FIRST =
      Comparator.comparing(path -> String.join("\0\0", path) + (path.isEmpty() ? "" : "\0"));

  private final Location.Local location;
  private final ReadingRules rules;
  private final boolean labelsAsFolders;
  private @Nullable TreeRules treeRules;
  private @Nullable Contents contents;

  /** What one scan has found. */
  private record Contents(
      List<Folder> folders,
      Map<List<String>, FoundFolder> byPath,
      TreeScan scan,
      ContainerMounts mounts) {}

  /** Looks at nothing yet. */
  public TreeSource(Location.Local location, OptionValues options, ReadingRules rules) {
    this.location = location;
    this.rules = rules;
    this.labelsAsFolders = options.get(MboxProvider.LABELS_AS_FOLDERS);
  }

  /** Whether some folder is of this kind. */
  public boolean holds(LocalProvider kind) throws IOException {
    return contents().byPath.values().stream().anyMatch(folder -> folder.kind().equals(kind));
  }

  /** Whether the folder is here, but in a container or of another kind than the tree's own. */
  public boolean hasInOtherForm(Folder folder) throws IOException {
    FoundFolder found = contents().byPath.get(folder.path());
    return found != null && !(found.kept() && found.kind().equals(location.provider()));
  }

  @Override
  public List<Folder> folders() throws IOException {
    return contents().folders;
  }

  @Override
  public List<UnreadFile> unreadFiles() throws IOException {
    return contents().scan.unread.stream().sorted(Comparator.comparing(UnreadFile::name)).toList();
  }

  @Override
  public List<String> notices() throws IOException {
    String name = FileNames.name(location.path());
    String whole = ContainerMounts.directoryName(name);
    List<String> others = new ArrayList<>();
    if (ContainerMounts.isPart(name)) {
      Directories.each(Durable.parent(location.path()), file -> others.add(FileNames.name(file)));
      others.removeIf(
          other ->
              other.equals(name)
                  || !ContainerMounts.isPart(other)
                  || !ContainerMounts.directoryName(other).equals(whole));
    }
    return others.stream()
        .sorted()
        .map(
            other ->
                other + " is another part of this Takeout; to read all parts, give their directory")
        .toList();
  }

  @Override
  public long read(Folder folder, Visitor visitor) throws IOException {
    return files(folder).read(folder, visitor);
  }

  /** An mbox that is damaged beyond recognition, or a link that leads nowhere, is no folder. */
  @Override
  public boolean mayHide(Folder unlisted) throws IOException {
    return unreadFiles().stream()
        .map(file -> MboxFolder.path(file.path()))
        .anyMatch(path -> Collections.indexOfSubList(unlisted.path(), path) == 0);
  }

  @Override
  public boolean stillHas(Folder folder, String key) {
    LocalFolder files = known(folder);
    return files != null && files.stillHas(key);
  }

  @Override
  public boolean areTwins(Folder folder, String id, String otherId) {
    LocalFolder files = known(folder);
    return files != null && files.areTwins(id, otherId);
  }

  /** The size of a gzipped mbox, or of one that is read once for each label, says too little. */
  @Override
  public OptionalLong totalSize() throws IOException {
    boolean gzip =
        Stream.concat(
                Stream.of(location.path()),
                contents().byPath.values().stream().map(FoundFolder::place))
            .anyMatch(place -> place.toString().endsWith(".gz"));
    return labelsAsFolders || gzip ? OptionalLong.empty() : OptionalLong.of(contents().scan.size);
  }

  /** The tree is scanned again afterwards. */
  @Override
  public void awaitChange(Duration timeout) throws IOException, InterruptedException {
    Source.super.awaitChange(timeout);
    close();
  }

  /** Opens a folder's editor, and finishes what a killed one began. */
  public FolderEditor edit(Folder folder) throws IOException {
    LocalFolder files = files(folder);
    FolderEditor editor = files.edit(folder);
    return editor != null ? editor : new RefusingEditor(folder, files);
  }

  @Override
  public synchronized void close() throws IOException {
    Contents old = contents;
    contents = null;
    if (old != null) {
      old.mounts.close();
    }
  }

  private LocalFolder files(Folder folder) throws IOException {
    FoundFolder found = contents().byPath.get(folder.path());
    if (found == null) {
      throw DiskErrors.vanished(location.path().resolve(FileNames.path(folder.name())));
    }
    return found.files();
  }

  private synchronized @Nullable LocalFolder known(Folder folder) {
    FoundFolder found = contents == null ? null : contents.byPath.get(folder.path());
    return found == null ? null : found.files();
  }

  private synchronized Contents contents() throws IOException {
    if (treeRules == null) {
      treeRules =
          new TreeRules(
              location.provider(),
              location.named(),
              rules.keepsFiles(),
              rules.history().begunByFirstRelease());
    }
    if (contents == null) {
      ContainerMounts mounts = new ContainerMounts();
      try {
        TreeScan scan = TreeScan.of(location.path(), treeRules, mounts);
        Map<List<String>, FoundFolder> byPath = name(scan);
        contents = new Contents(inReadingOrder(byPath), byPath, scan, mounts);
      } catch (IOException e) {
        try (mounts) {
          throw DiskErrors.cannot("read", location.path(), e);
        }
      }
    }
    return contents;
  }

  /**
   * Where two folders spell one name, such as {@code a} and {@code a.mbox}, the later is numbered.
   * Those on disk and of the tree's own kind come first, so that what is added renames none of
   * them.
   */
  private Map<List<String>, FoundFolder> name(TreeScan scan) throws IOException {
    List<FoundFolder> found = new ArrayList<>(scan.folders);
    found.sort(
        Comparator.comparing((FoundFolder folder) -> !folder.kept())
            .thenComparing(folder -> !folder.kind().equals(location.provider()))
            .thenComparing(FoundFolder::place));
    Map<List<String>, FoundFolder> byPath = new HashMap<>();
    for (FoundFolder folder : labelsAsFolders ? byLabel(found) : found) {
      List<String> path = folder.path();
      for (int n = 2; byPath.putIfAbsent(path, folder) != null; n++) {
        path = new ArrayList<>(folder.path());
        String last = path.isEmpty() ? Folder.TOP.name() : path.remove(path.size() - 1);
        path.add(last + " (" + n + ")");
      }
    }
    scan.fillers.forEach(filler -> byPath.putIfAbsent(filler.path(), filler));
    if (byPath.isEmpty() && scan.unread.isEmpty() && scan.rules.is(TreeRules.EML)) {
      byPath.put(
          List.of(),
          FoundFolder.top(
              TreeRules.EML, new EmlFolder(new DiskDirectory(location.path()), Set.of(), false)));
    }
    return byPath;
  }

  /** Puts the folders of Gmail's labels in the place of the mboxes. */
  private List<FoundFolder> byLabel(List<FoundFolder> found) throws IOException {
    LabelFolders labels = new LabelFolders(rules.history().begunByFirstRelease());
    List<FoundFolder> folders = new ArrayList<>();
    for (FoundFolder folder : found) {
      if (folder.files() instanceof MboxFolder mbox) {
        labels.add(mbox, Folder.of(folder.path()));
      } else {
        folders.add(folder);
      }
    }
    labels.forEach(
        (path, files) ->
            folders.add(
                0, new FoundFolder(TreeRules.MBOX, path, List.of(), false, 0, true, files)));
    return folders;
  }

  /**
   * The folders of a container are read as they lie in it, since a tgz can only be read forward.
   */
  private static List<Folder> inReadingOrder(Map<List<String>, FoundFolder> byPath) {
    return byPath.entrySet().stream()
        .sorted(
            Comparator.comparingInt(
                    (Map.Entry<List<String>, FoundFolder> entry) -> entry.getValue().order())
                .thenComparing(Map.Entry::getKey, PARENTS_FIRST))
        .map(entry -> folder(List.copyOf(entry.getKey()), entry.getValue()))
        .toList();
  }

  private static Folder folder(List<String> path, FoundFolder found) {
    Origin origin = found.kept() ? new FolderPlace(found.kind(), path, found.place()) : null;
    return new Folder(path, null, found.subscribed(), origin);
  }

  /** Reads a folder in a container, and changes nothing. */
  private record RefusingEditor(Folder folder, LocalFolder files) implements FolderEditor {
    @Override
    public long read(Visitor visitor) throws IOException {
      return files.read(folder, visitor);
    }

    @Override
    public Outcome replace(Mail original, Content replacement) {
      return new Outcome.Refused(
          "it lies in a container, which is never changed; unpack that, or name a DEST");
    }

    @Override
    public boolean commitDue() {
      return false;
    }

    @Override
    public void commit() {}

    @Override
    public void close() {}
  }
}
