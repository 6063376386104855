package dev.mailmend.job.option;

import static dev.mailmend.option.OptionGroup.SELECTION;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.FlagRename;
import dev.mailmend.job.FolderRewrite;
import dev.mailmend.job.Selection;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.Values;
import java.time.Instant;
import java.util.List;

/** The options that choose folders and messages. */
public final class SelectionOptions {

  public static final Option<List<Selection.FolderPattern>> INCLUDE =
      Option.of(SELECTION, "include", "FOLDER", Selection.FolderPattern::of)
          .repeatable()
          .help("Take only this folder and its children; * and ? are wildcards.");

  public static final Option<List<Selection.FolderPattern>> EXCLUDE =
      Option.of(SELECTION, "exclude", "FOLDER", Selection.FolderPattern::of)
          .repeatable()
          .help("Leave this folder and its children out.");

  public static final Option<List<Selection.Rename>> MAP =
      Option.of(SELECTION, "map", "FROM=TO", Selection.Rename::of)
          .repeatable()
          .help("Rename a folder and its children; =TO puts all under TO.");

  /** A pattern can be made to run for hours, so a worker does not take one unasked. */
  public static final Option<List<FolderRewrite>> MAP_REGEX =
      Option.of(SELECTION, "map-regex", "RE=TO", FolderRewrite::of)
          .repeatable()
          .fromQueue(Option.QueueRule.IF_ALLOWED)
          .help("Replace each match in a folder's name, after --map; $1 in TO is a group.");

  public static final Option<List<FlagRename>> MAP_FLAG =
      Option.of(SELECTION, "map-flag", "FROM=TO", FlagRename::of)
          .repeatable()
          .help("Rename a flag or keyword; FROM= drops it.");

  public static final Option<Instant> SINCE =
      Option.of(SELECTION, "since", "DATE", Values::instant)
          .help("Take mail that arrived on DATE (2019-12-31) or later.");

  public static final Option<Instant> BEFORE =
      Option.of(SELECTION, "before", "DATE", Values::instant)
          .help("Take mail that arrived before DATE.");

  public static final Option<Long> MAX_SIZE =
      Option.of(SELECTION, "max-size", "SIZE", Values::size)
          .help("Leave out, and name, messages over SIZE (25M).");

  public static final Option<List<Selection.Skip>> SKIP =
      Option.of(SELECTION, "skip", "FOLDER:ID", Selection.Skip::new)
          .repeatable()
          .help("Leave out one message, by its folder and id (INBOX:2).");

  public static final Option<Boolean> SKIP_DELETED =
      Option.flag(SELECTION, "skip-deleted").help("Leave out mail that is marked deleted.");

  private SelectionOptions() {}

  public static Selection selection(OptionValues options) throws StoreException {
    Instant since = options.find(SINCE);
    Instant before = options.find(BEFORE);
    if (since != null && before != null && !since.isBefore(before)) {
      throw StoreException.usage("--since must be earlier than --before, or no mail is left");
    }
    return new Selection(
        options.get(INCLUDE),
        options.get(EXCLUDE),
        options.get(MAP),
        options.get(MAP_REGEX),
        options.get(MAP_FLAG),
        since,
        before,
        options.get(MAX_SIZE, Long.MAX_VALUE),
        options.get(SKIP_DELETED),
        options.get(SKIP));
  }
}
