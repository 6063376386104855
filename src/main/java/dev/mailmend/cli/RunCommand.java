package dev.mailmend.cli;

import dev.mailmend.job.Counting;
import dev.mailmend.job.Destination;
import dev.mailmend.job.Job;
import dev.mailmend.job.Pacing;
import dev.mailmend.job.Place;
import dev.mailmend.job.inplace.InPlace;
import dev.mailmend.job.ledger.Ledger;
import dev.mailmend.job.transfer.DryRun;
import dev.mailmend.job.transfer.Lease;
import dev.mailmend.job.transfer.Transfer;
import dev.mailmend.job.transfer.TransferSettings;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.MendSettingParser;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.registry.Locations;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code mailmend run}. */
@Command(
    name = "run",
    description = {
      "Mends the mail of SOURCE into DEST.",
      "SOURCE is only read. A second run copies only what is new, so a job can be stopped or killed and run again."
    },
    footer = {
      "",
      "Locations:",
      "  eml:DIR  mbox:PATH  maildir:DIR  or a bare path, whose kind is detected",
      "  imap[s]://user@host[:port][/folder]",
      "  smtp[s]://[user@]host[:port]  lmtp://host:port  (as DEST only)",
      "",
      "Examples:",
      "  mailmend run old.mbox mended.mbox",
      "  mailmend run eml:export maildir:Maildir --assume-charset koi8-r",
      "  mailmend run imaps://ann@old.example.org imaps://ann@new.example.org",
      "  mailmend run old.mbox smtp://localhost:25 --rcpt ann@example.org",
      "  mailmend run --in-place archive.mbox",
      "  mailmend run --watch eml:drop maildir:Maildir"
    })
final class RunCommand implements Callable<Integer> {
  @ParentCommand Main main;

  @Parameters(index = "0", paramLabel = "SOURCE", description = "Where the mail is.")
  String source = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DEST",
      description = "Where it goes. Mail that is there is never overwritten.")
  @Nullable String destination;

  @Option(
      names = "--in-place",
      description =
          "Mend the files of SOURCE where they are, with no DEST. mailmend restore undoes it.")
  boolean inPlace;

  @Option(names = "--dry-run", description = "Count what would be copied, and write nothing.")
  boolean dryRun;

  @Option(
      names = "--watch",
      description =
          "Keep following an IMAP or Maildir SOURCE until stopped. An eml SOURCE becomes a drop directory, whose files are moved aside once delivered.")
  boolean watch;

  @Option(
      names = "--poll",
      paramLabel = "TIME",
      description = "With --watch, look for new mail at least this often (default: 30s).")
  Duration poll = Pacing.DEFAULT_POLL;

  @Option(
      names = "--recopy",
      description =
          "Compare with DEST rather than trust the ledger, and copy again what is missing. To SMTP, send all again.")
  boolean recopy;

  @Option(
      names = "--rcpt",
      paramLabel = "ADDRESS",
      converter = Converters.Address.class,
      description = "Send to ADDRESS; needed for SMTP and LMTP. Repeatable.")
  List<String> recipients = new ArrayList<>();

  @Option(
      names = "--mail-from",
      paramLabel = "ADDRESS",
      converter = Converters.Sender.class,
      description = "The envelope sender, who gets the bounces (default: none).")
  @Nullable String sender;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description =
          "Keep the ledger and set-aside mail here (default: DEST.mailmend, or for a server under ~/.local/state/mailmend).")
  @Nullable Path state;

  @Option(
      names = "--changes",
      paramLabel = "FILE",
      description = "Append the change record to FILE (default: changes.jsonl beside the ledger).")
  @Nullable Path changes;

  @Mixin JobDisplay display = new JobDisplay();
  @Mixin FindingOptions findings = new FindingOptions();
  @Mixin MendOptions mending = new MendOptions();
  @Mixin SourceOptions reading = new SourceOptions();
  @Mixin Login.OfDestination login = new Login.OfDestination();

  /**
   * A job that is ready to start.
   *
   * @param changes its change record, if it writes one
   */
  record Prepared(Job job, Mender mender, @Nullable Path changes) {}

  @Override
  public Integer call() throws IOException {
    if (!inPlace) {
      Ledger.warmUp();
    }
    Terminal terminal = main.terminal();
    Prepared prepared = prepare(terminal, 1, Lease.EXCLUSIVE);
    SummaryText.Wording copying = dryRun ? SummaryText.Wording.DRY_RUN : SummaryText.Wording.RUN;
    SummaryText.Wording wording =
        inPlace ? new SummaryText.Wording(null, copying.changed()) : copying;
    return findings.run(
        prepared.job(),
        prepared.mender(),
        dryRun,
        display.json,
        terminal,
        result -> display.print(result, wording, prepared.changes(), terminal));
  }

  /**
   * @param jobsAtOnce how many jobs share this process's memory
   */
  Prepared prepare(Terminal terminal, int jobsAtOnce, Lease lease) throws IOException {
    if (inPlace) {
      return prepareInPlace(terminal);
    }
    if (destination == null) {
      throw StoreException.usage(
          "run needs a DEST after the SOURCE, or --in-place; see mailmend run --help");
    }
    Location from = Locations.source(source);
    Place to = reading.connection.place(Locations.destination(destination, from), login, terminal);
    Mender mender = mending.mender(to.inTransit() ? Signed.KEEP : Signed.REPAIR);
    Sending sending =
        recipients.isEmpty()
            ? null
            : new Sending(
                new Envelope(sender == null ? "" : sender, recipients),
                MendSettingParser.profile(mending.profile) == Profile.UTF8);
    TransferSettings settings =
        TransferSettings.of(
                from,
                to,
                state,
                changes,
                sending,
                recopy,
                jobsAtOnce * reading.pacing.connections,
                terminal.environment())
            .withOptions(
                Stream.concat(
                        mending.asOptions().stream(),
                        reading.selection.selection().asOptions().stream())
                    .toList());
    if (dryRun && watch) {
      throw StoreException.usage("--dry-run and --watch cannot be used together");
    } else if (dryRun && recopy) {
      throw StoreException.usage("--dry-run cannot tell what --recopy would copy; verify can");
    }
    Destination end = dryRun ? new DryRun(settings) : new Transfer(settings, lease);
    Job job = reading.job(from, end, watch ? poll : null, terminal);
    if (sending != null && sender == null) {
      terminal.tell("warning: without --mail-from the sender is null, so bounces will go nowhere");
    }
    return new Prepared(job, mender, dryRun ? null : settings.changes());
  }

  private Prepared prepareInPlace(Terminal terminal) throws IOException {
    reading.requireInPlace(destination);
    if (watch || !recipients.isEmpty()) {
      throw StoreException.usage("--in-place cannot be used with --watch or --rcpt");
    }
    Location where = Locations.source(source);
    Mender mender = mending.mender(Signed.REPAIR);
    InPlace end = new InPlace(where, state, changes);
    return dryRun
        ? new Prepared(reading.job(where, new Counting(where), null, terminal), mender, null)
        : new Prepared(reading.job(where, end.source(), end, null), mender, end.changes());
  }
}
