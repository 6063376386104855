package dev.mailmend.store.mbox;

import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.status.GmailLabels;
import dev.mailmend.store.status.StoreFields;
import java.io.IOException;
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
                .read(folder, fields -> labels(fields, file.getValue()).contains(name), visitor);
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

  /** Mail without labels stays in its file's folder. */
  private List<String> labels(StoreFields fields, Folder ofFile) {
    List<String> labels = GmailLabels.folders(fields, firstRelease);
    return labels.isEmpty() ? List.of(ofFile.name()) : labels;
  }
}
