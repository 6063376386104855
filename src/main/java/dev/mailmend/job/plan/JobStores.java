package dev.mailmend.job.plan;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Secret;
import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.GivenSecret;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Finds the stores of a job: it reads their locations, and adds what it takes to get in. */
public record JobStores(OptionValues options, JobEnvironment environment) {
  Location source(String text) throws IOException {
    return Locations.source(text);
  }

  /**
   * Returns the destination with its login, which may be asked for. A bare path follows the source.
   */
  public StoreAccess destination(String text, @Nullable Location source) throws IOException {
    return place(Locations.destination(text, source), AccessOptions.DEST);
  }

  /** Returns the location with the login of one side, which may be asked for. */
  public StoreAccess place(Location location, AccessOptions side) throws StoreException {
    Path caFile = options.find(AccessOptions.CA_FILE);
    if (location instanceof Location.Remote && caFile != null && !Files.isReadable(caFile)) {
      String reason = Files.exists(caFile) ? "permission denied" : "no such file";
      throw StoreException.usage("cannot read --ca-file " + caFile + ": " + reason);
    }
    Secret secret =
        StoreAccess.needsLogin(location)
            ? side.requireSecret(options, location, environment)
            : null;
    GivenSecret given = environment.secrets().get(side);
    OptionValues login =
        given != null && given.token() ? options.with(AccessOptions.OAUTH2, "on") : options;
    return new StoreAccess(location, side.access(login, secret));
  }

  /** Does the same for an endpoint, which asks nobody and misses a secret only when it logs in. */
  public StoreAccess endpoint(Location location, AccessOptions side) {
    Secret secret =
        StoreAccess.needsLogin(location) ? side.secret(options, environment.variables()) : null;
    return new StoreAccess(location, side.access(options, secret));
  }

  Source open(Location source, ReadingRules rules) throws IOException {
    return open(place(source, AccessOptions.SOURCE), rules);
  }

  Source open(StoreAccess source, ReadingRules rules) throws IOException {
    return source.source(options, rules);
  }
}
