package dev.mailmend.job.transfer;

import dev.mailmend.job.Destination.FolderPair;
import dev.mailmend.job.state.ledger.Ledger;
import dev.mailmend.job.summary.Note;
import dev.mailmend.store.Sink.KnownPlaces;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the job ran before, so that the summary can say where this run differs.
 *
 * @param otherOptions those of the last run, or null if it had the same or there was none
 */
record LastRun(@Nullable String otherOptions, KnownPlaces places) {
  static final LastRun NONE = new LastRun(null, KnownPlaces.NONE);

  /** Reads it from the ledger, and records this run's options there. */
  static LastRun replace(Ledger ledger, String options) throws IOException {
    return new LastRun(ledger.replaceOptions(options).orElse(null), ledger.knownPlaces());
  }

  List<String> notices() {
    return otherOptions == null
        ? List.of()
        : List.of(
            "the last run of this job had other options (%s); mail that it delivered stays as it is"
                .formatted(otherOptions.isEmpty() ? "none" : otherOptions));
  }

  /** With the same options a new place is no surprise: a route may send a folder to many. */
  void noteIfRedirected(FolderPair pair, String place) {
    if (otherOptions != null && places.wentOnlyElsewhere(pair.source(), place)) {
      pair.tally()
          .noteOnce(
              Note.Kind.NOTICE,
              "earlier runs copied it under another name, so its mail goes again;"
                  + " the older copies stay, also with --mirror");
    }
  }
}
