package dev.mailmend.job.option;

import static dev.mailmend.option.OptionGroup.COMMON;
import static dev.mailmend.option.OptionGroup.SENDING;
import static dev.mailmend.option.OptionGroup.STATE;
import static dev.mailmend.option.OptionUse.BATCH;
import static dev.mailmend.option.OptionUse.CHECK;
import static dev.mailmend.option.OptionUse.DEST_URI;
import static dev.mailmend.option.OptionUse.JOB_LIST;
import static dev.mailmend.option.OptionUse.RESTORE;
import static dev.mailmend.option.OptionUse.RUN;
import static dev.mailmend.option.OptionUse.VERIFY;

import dev.mailmend.mend.Profile;
import dev.mailmend.option.Option;
import dev.mailmend.option.Option.QueueRule;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.Values;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Sending;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options that say what a job does at its destination, and where it keeps its state. */
public final class TransferOptions {

  public static final Option<Boolean> DRY_RUN =
      Option.flag(COMMON, "dry-run")
          .shortFlag("-n")
          .takenBy(RUN, BATCH, JOB_LIST)
          .fromQueue(QueueRule.SAFE)
          .help("Try the IMAP logins, show what would be copied and where to, and write nothing.");

  public static final Option<Boolean> IN_PLACE =
      Option.flag(COMMON, "in-place")
          .takenBy(RUN, RESTORE)
          .help(
              "Change the files where they are, with no DEST. What run does in place, restore undoes.");

  public static final Option<Boolean> LOOSE =
      Option.flag(COMMON, "loose")
          .takenBy(VERIFY)
          .help(
              "Compare only Message-ID, Date, Subject and addresses, for a server that rewrites mail, such as Exchange.");

  public static final Option<Path> REPORT =
      Option.path(COMMON, "report", "FILE.html")
          .takenBy(RUN, CHECK)
          .help("Write one page with totals, charts and a searchable table of the findings.");

  public static final Option<Path> MANIFEST =
      Option.path(COMMON, "manifest", "FILE.csv")
          .takenBy(RUN)
          .help(
              "Write a row for each message: where it was, where it went, and its SHA-256 before and after.");

  public static final Option<Path> STATE_DIRECTORY =
      Option.path(STATE, "state", "DIR")
          .alsoTakenBy(VERIFY, RESTORE)
          .help(
              "The place of the ledger and of set-aside mail. Default: DEST.mailmend, or for a server under ~/.local/state/mailmend.");

  public static final Option<Path> CHANGES =
      Option.path(STATE, "changes", "FILE")
          .help(
              "The change record, which run appends to. Default: changes.jsonl beside the run's ledger.");

  public static final Option<List<Path>> MORE_CHANGES =
      Option.path(STATE, "changes", "FILE")
          .repeatable()
          .takenBy(VERIFY, RESTORE)
          .help("Read this change record, if run or gateway was given --changes.");

  public static final Option<Boolean> RECOPY =
      Option.flag(STATE, "recopy")
          .alsoTakenBy(BATCH)
          .fromQueue(QueueRule.SAFE)
          .help(
              "Compare with DEST rather than trust the ledger, and copy again what is missing. To SMTP, send all again.");

  public static final Option<Boolean> MIRROR =
      Option.flag(STATE, "mirror")
          .alsoTakenBy(BATCH)
          .help(
              "Let deletions, moves and renamed folders at SOURCE follow, for mail that this job delivered.");

  public static final Option<Integer> MIRROR_LIMIT =
      Option.of(STATE, "mirror-limit", "PERCENT", Values::percent)
          .orElse("50")
          .alsoTakenBy(BATCH)
          .help("Remove at most this share of a folder's mail, or else 20 messages.");

  public static final Option<List<String>> RCPT =
      Option.of(SENDING, "rcpt", "ADDRESS", Values::address)
          .repeatable()
          .help("Send to ADDRESS; needed for SMTP and LMTP.");

  public static final Option<String> MAIL_FROM =
      Option.of(SENDING, "mail-from", "ADDRESS", Values::sender)
          .alsoTakenBy(BATCH)
          .help("The envelope sender, who gets the bounces. Default: none.");

  public static final Option<Boolean> FORCE_8BIT =
      Option.flag(SENDING, "force-8bit")
          .alsoTakenBy(BATCH)
          .help("Send 8-bit mail even to a server without 8BITMIME, which may damage it.");

  public static final Option<Boolean> UTF8_HEADERS =
      Option.flag(SENDING, "utf8-headers")
          .takenBy(DEST_URI)
          .help("Say that headers are raw UTF-8, as they are after the utf8 profile.");

  private TransferOptions() {}

  /** Returns how mail is sent on, or null if there is no recipient. */
  public static @Nullable Sending sending(OptionValues options) {
    boolean utf8 = options.get(UTF8_HEADERS) || options.get(MendOptions.PROFILE) == Profile.UTF8;
    return options.isGiven(RCPT)
        ? new Sending(
            new Envelope(options.get(MAIL_FROM, ""), options.get(RCPT)),
            utf8,
            options.get(FORCE_8BIT))
        : null;
  }
}
