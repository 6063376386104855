package dev.mailmend.store.mbox;

import dev.mailmend.io.file.NameTable;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.FolderEditor;
import dev.mailmend.store.disk.LocalFolder;
import dev.mailmend.store.mbox.format.MboxScanner;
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
      int place = 0;
      try (NameTable met = new NameTable()) {
        for (Map.Entry<MboxFolder, Folder> file : files.entrySet()) {
          count += file.getKey().read(folder, new InFile(file.getValue(), ++place, met), visitor);
        }
      }
      return count;
    }

    @Override
    public @Nullable FolderEditor edit(Folder folder) {
      return null;
    }

    /**
     * Takes the label's messages from one of its files. An export of chosen labels has a file for
     * each, and a message lies in all of its own, so one that an earlier file gave is not taken
     * again. The files' names are no guide to that: Starred.mbox, for one, stands for no folder.
     */
    private final class InFile implements MessageChoice {
      private final Folder ofFile;
      private final int place;

      /** How often each file has had a message, and how often the label has got it. */
      private final NameTable met;

      InFile(Folder ofFile, int place, NameTable met) {
        this.ofFile = ofFile;
        this.place = place;
        this.met = met;
      }

      @Override
      public boolean takes(MboxScanner.Found message) throws IOException {
        return labels(message.fields(), ofFile).contains(name)
            && (files.size() == 1 || isNew(message));
      }

      /** Every file numbers its messages from 1, and {@code --skip} must name only one. */
      @Override
      public String id(long number) {
        return (place == 1 ? "" : place + "-") + number;
      }

      /** Takeout's separator holds Gmail's id of the message, which tells twins apart. */
      private boolean isNew(MboxScanner.Found message) throws IOException {
        String identity = message.key() + " " + message.origin().separator();
        String inThisFile = place + ":" + identity;
        int times = met.get(inThisFile) + 1;
        met.put(inThisFile, times);
        if (times <= met.get(identity)) {
          return false;
        }
        met.put(identity, times);
        return true;
      }
    }
  }

  /** Reads the file once, for its labels. */
  public void add(MboxFolder file, Folder ofFile) throws IOException {

    Set<String> names = new HashSet<>();
    file.read(
        ofFile,
        message -> {
          names.addAll(labels(message.fields(), ofFile));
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
