package dev.mailmend.store.mbox;

import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.status.GmailLabels;
import dev.mailmend.store.status.StoreFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Sorts the mail of Google Takeout's mboxes into a folder for each label. */
public final class LabelFolders {
  private final Map<String, Label> labels = new TreeMap<>();
  private final Set<List<String>> filePaths = new HashSet<>();
  private final boolean firstRelease;

  /** A job that mailmend 0.1.0 began keeps the folders that it gave. */
  public LabelFolders(boolean firstRelease) {
    this.firstRelease = firstRelease;
  }

  /** The messages with one label, and the files that hold some, each with its own folder. */
  private final class Label implements LocalFolder {
    private final String name;
    private final Map<MboxFolder, Folder> files = new LinkedHashMap<>();

    Label(String name) {
      this.name = name;
    }

    @Override
    public long read(Folder folder, Source.Visitor visitor) throws IOException {
      visitor.begin(MboxReader.VALIDITY);
      long count = 0;
      for (Map.Entry<MboxFolder, Folder> file : files.entrySet()) {
        count +=
            file.getKey()
                .read(
                    folder,
                    fields -> goesTo(name, labels(fields, file.getValue()), file.getValue()),
                    visitor);
      }
      return count;
    }

    @Override
    public @Nullable FolderEditor edit(Folder folder) {
      return null;
    }
  }

  /** Reads the file once, for its labels. */
  public void add(MboxFolder file, Folder ofFile) throws IOException {
    filePaths.add(ofFile.path());
    Set<String> names = new HashSet<>();
    file.read(
        ofFile,
        fields -> {
          names.addAll(labels(fields, ofFile));
          return false;
        },
        mail -> {});
    for (String name : names.isEmpty() ? Set.of(ofFile.name()) : names) {
      labels.computeIfAbsent(name, Label::new).files.put(file, ofFile);
    }
  }

  /** Shows each folder with its path. */
  public void forEach(BiConsumer<List<String>, LocalFolder> action) {
    labels.forEach((name, label) -> action.accept(List.of(name.split("/", -1)), label));
  }

  /**
   * An export of chosen labels has a file for each, and a message lies in all of its own. Each such
   * file then gives the message to its own label, and the first also to the labels without a file.
   */
  private boolean goesTo(String label, List<String> labels, Folder ofFile) {
    if (firstRelease || !labels.contains(label) || ofFile.path().isEmpty()) {
      return labels.contains(label);
    }
    List<List<String>> files =
        labels.stream().map(name -> fileOf(name, ofFile)).filter(filePaths::contains).toList();
    List<String> file = fileOf(label, ofFile);
    return !files.contains(ofFile.path())
        || ofFile.path().equals(files.contains(file) ? file : files.get(0));
  }

  private static List<String> fileOf(String label, Folder sibling) {
    List<String> path = new ArrayList<>(sibling.path());
    path.set(path.size() - 1, label.replace('/', '-'));
    return path;
  }

  /** Mail without labels stays in its file's folder. */
  private List<String> labels(StoreFields fields, Folder ofFile) {
    List<String> labels = GmailLabels.folders(fields, firstRelease);
    return labels.isEmpty() ? List.of(ofFile.name()) : labels;
  }
}
