package dev.mailmend.job.state.ledger;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.state.JobNames;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Sink.KnownPlaces;
import dev.mailmend.store.Sink.PartialDeliveries;
import dev.mailmend.store.Source;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;

/** A ledger file, opened for one job. docs/state.md describes the format. */
public final class Ledger implements Closeable {

  private final Database database;
  private final String job;

  private Ledger(Database database, JobNames names) throws IOException {
    this.database = database;
    this.job = nameIn(database, names);
  }

  private static String nameIn(Database database, JobNames names) throws IOException {
    for (String name : names.all()) {
      if (database.exists("SELECT 1 FROM targets WHERE job = ?", name)) {
        return name;
      }
    }
    return names.normal();
  }

  /** Starts loading SQLite's native library, which then overlaps with the rest of start-up. */
  public static void warmUp() {
    Thread loader =
        new Thread(
            () -> {
              try {
                NativeLibrary.load();
              } catch (StoreException | OutOfMemoryError e) {
                // Opening the ledger meets the same failure, and reports it.
              }
            },
            "mailmend-sqlite");
    loader.setDaemon(true);
    loader.start();
  }

  /**
   * Opens or creates the file, and locks it until {@link #close}.
   *
   * @param job tells this job from others that share the file
   */
  public static Ledger open(Path file, JobNames job) throws IOException {
    return open(file, job, true);
  }

  /** Opens the file for a dry run, which commits nothing, not even an upgrade. */
  public static Ledger preview(Path file, JobNames job) throws IOException {
    return open(file, job, false);
  }

  private static Ledger open(Path file, JobNames job, boolean lasting) throws IOException {
    Database database = Database.open(file);
    try {
      LedgerFormat.upgrade(database, file);
      TargetSurvey.createTables(database);
      Departures.createTables(database);
      if (lasting) {
        database.commit();
      }
      return new Ledger(database, job);
    } catch (IOException e) {
      database.close();
      throw e;
    }
  }

  /** The same file for another job. It is open for as long as this ledger is. */
  public Ledger forJob(JobNames other) throws IOException {
    return new Ledger(database, other);
  }

  /** Records the run's options, and returns those of the run before if they were others. */
  public Optional<String> replaceOptions(String options) throws IOException {
    Optional<String> last =
        database.query("SELECT options FROM jobs WHERE job = ?", row -> row.getString(1), job);
    database.update("INSERT OR REPLACE INTO jobs VALUES (?, ?)", job, options);
    return last.filter(before -> !before.equals(options));
  }

  /** Whether the job was in the file when that was of version 1. */
  public boolean begunByFirstRelease() throws IOException {
    return database.exists("SELECT 1 FROM upgraded_jobs WHERE job = ?", job);
  }

  /** Durably stops trusting every target, before anything is made in the destination's place. */
  public void distrustAll() throws IOException {
    database.update("UPDATE targets SET validity = NULL WHERE job = ?", job);
    database.commit();
  }

  /** Returns where the job's source folders have gone. Ask before {@link #target} names any. */
  public KnownPlaces knownPlaces() throws IOException {
    Map<String, Set<String>> places = new HashMap<>();
    Set<String> unrecorded = new HashSet<>();
    for (Map.Entry<String, String> pair :
        database.list(
            "SELECT f.name, t.name FROM folders f JOIN targets t ON t.id = f.target WHERE job = ?",
            row -> Map.entry(row.getString(1), row.getString(2)),
            job)) {
      String folder = pair.getKey();
      String target = pair.getValue();
      if (target.startsWith("@")) {
        places.computeIfAbsent(folder, unused -> new HashSet<>()).add(target.substring(1));
      } else if (target.equals(folder)) {
        // Version 1 named a target after its folder.
        unrecorded.add(folder);
      }
    }
    return new KnownPlaces(places, unrecorded);
  }

  /**
   * The target that a folder goes to. Only one pass at a time may use it.
   *
   * @param place see {@link Sink#placeOf}
   */
  public TargetLedger target(Folder folder, String place) throws IOException {
    return TargetLedger.of(database, job, folder.key(), "@" + place);
  }

  /** Returns who has the mail that others still lack, which is forgotten first if {@code anew}. */
  public Supplier<PartialDeliveries> partialDeliveries(boolean anew) throws IOException {
    if (anew) {
      database.update("DELETE FROM partial WHERE job = ?", job);
    }
    return () -> new PartialRows(database, job, UUID.randomUUID().toString());
  }

  public Departures departures() {
    return new Departures(database, job);
  }

  /** Returns the place for a source folder's listing, which is emptied first if {@code anew}. */
  public Source.Memory listing(Folder source, boolean anew) throws IOException {
    SourceListing listing = new SourceListing(database, job, source.key());
    if (anew) {
      listing.forget();
    }
    return listing;
  }

  @Override
  public void close() throws IOException {
    database.close();
  }
}
