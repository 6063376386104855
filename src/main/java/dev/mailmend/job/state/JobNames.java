package dev.mailmend.job.state;

import dev.mailmend.store.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The names that a job may have in stored state, one for each way to spell its locations. State
 * that exists is found under the first name that it has; new state gets the last.
 */
public record JobNames(List<String> all) {
  /** Gives the name of a job between two locations as they are spelled. */
  @FunctionalInterface
  public interface Naming {
    String name(Location source, Location destination) throws IOException;
  }

  public static JobNames of(Location source, Location destination, Naming naming)
      throws IOException {
    List<String> all = new ArrayList<>();
    for (Location from : source.spellings()) {
      for (Location to : destination.spellings()) {
        all.add(naming.name(from, to));
      }
    }
    return new JobNames(all);
  }

  /** The same name however the locations are spelled. */
  public String normal() {
    return all.get(all.size() - 1);
  }

  /**
   * Takes the names for those of directories, and returns the job's. Their letter case does not
   * count, since release 0.1.0 named them after the host as it was typed.
   */
  public Path directoryIn(Path parent) {
    if (all.size() == 1 || Files.exists(parent.resolve(all.get(0)))) {
      return parent.resolve(all.get(0));
    }
    String[] present = Objects.requireNonNullElse(parent.toFile().list(), new String[0]);
    return parent.resolve(
        all.stream()
            .flatMap(name -> Arrays.stream(present).filter(name::equalsIgnoreCase).sorted())
            .findFirst()
            .orElse(normal()));
  }
}
