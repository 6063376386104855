package dev.mailmend.cli;

import dev.mailmend.job.Selection;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.registry.Providers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose folders and messages. */
final class SelectionOptions {
  @Option(
      names = "--include",
      paramLabel = "FOLDER",
      description = "Take only this folder and its children; * and ? are wildcards. Repeatable.")
  List<Selection.FolderPattern> include = new ArrayList<>();

  @Option(
      names = "--exclude",
      paramLabel = "FOLDER",
      description = "Leave this folder and its children out. Repeatable.")
  List<Selection.FolderPattern> exclude = new ArrayList<>();

  @Option(
      names = "--map",
      paramLabel = "FROM=TO",
      description = "Rename a folder and its children; =TO puts all under TO. Repeatable.")
  List<Selection.Rename> renames = new ArrayList<>();

  @Option(
      names = "--since",
      paramLabel = "DATE",
      description = "Take mail that arrived on DATE (2019-12-31) or later.")
  @Nullable Instant since;

  @Option(
      names = "--before",
      paramLabel = "DATE",
      description = "Take mail that arrived before DATE.")
  @Nullable Instant before;

  @Option(
      names = "--max-size",
      paramLabel = "SIZE",
      converter = Converters.Size.class,
      description = "Leave out, and name, messages over SIZE (25M).")
  long maxSize = Long.MAX_VALUE;

  @Option(
      names = "--skip",
      paramLabel = "FOLDER:ID",
      description = "Leave out one message, named as the summary names it. Repeatable.")
  List<Selection.Skip> skips = new ArrayList<>();

  @Option(names = "--skip-deleted", description = "Leave out mail that is marked deleted.")
  boolean skipDeleted;

  @Option(
      names = "--labels-as-folders",
      description = "Sort a Google Takeout mbox into folders by X-Gmail-Labels.")
  boolean labelsAsFolders;

  Selection selection() throws StoreException {
    if (since != null && before != null && !since.isBefore(before)) {
      throw StoreException.usage("--since must be earlier than --before, or no mail is left");
    }
    return new Selection(include, exclude, renames, since, before, maxSize, skipDeleted, skips);
  }

  OptionValues local() {
    return OptionValues.read(
        Providers.options(), List.of(Map.entry("labels-as-folders", "" + labelsAsFolders)));
  }
}
