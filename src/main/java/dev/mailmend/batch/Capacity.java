package dev.mailmend.batch;

import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.option.PacingOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * What the jobs of one process share: connections to each host, memory, and the places written to.
 * A job takes all that it needs at once or nothing, so none can hold a part and wait for the rest.
 */
public final class Capacity {
  /** The heap to allow for a folder in hand: its groups of messages, and two sockets' buffers. */
  private static final long BYTES_PER_FOLDER = 2 << 20;

  private final int perHost;
  private final int folders;
  private final List<Needs> taken = new ArrayList<>();

  /**
   * What a job holds while it runs.
   *
   * @param connections its folders at once, and its connections for each entry of {@code hosts}
   * @param hosts one for each side that is a server
   * @param places what it writes to, with all below
   */
  public record Needs(int connections, List<String> hosts, List<Path> places) {
    int connectionsTo(String host) {
      return connections * Collections.frequency(hosts, host);
    }

    boolean overlaps(Needs other) {
      return places.stream()
          .anyMatch(a -> other.places.stream().anyMatch(b -> a.startsWith(b) || b.startsWith(a)));
    }
  }

  /**
   * @param perHost the most connections to one host
   * @param heap the bytes that all jobs may use together
   */
  public Capacity(int perHost, long heap) {
    this.perHost = perHost;
    this.folders = (int) Math.max(1, Math.min(Integer.MAX_VALUE, heap / BYTES_PER_FOLDER));
  }

  /** How many folders the memory allows at once. */
  public int folders() {
    return folders;
  }

  /** What the job needs, with fewer connections than it asks for if those could never be had. */
  public Needs needs(JobSpec job) throws IOException {
    List<String> hosts = new ArrayList<>();
    for (Location side : List.of(job.from(), job.to())) {
      if (side instanceof Location.Remote remote) {
        hosts.add(remote.normal().host());
      }
    }
    // Any number of jobs may send to one server; only their ledgers must be kept apart.
    List<Path> places = new ArrayList<>();
    places.add(job.sends() ? Path.of(job.stateNames().normal()) : JobSpec.place(job.to().normal()));
    OptionValues options = job.values();
    for (Option<Path> written : List.of(TransferOptions.STATE_DIRECTORY, TransferOptions.CHANGES)) {
      if (options.isGiven(written)) {
        places.add(UserPaths.real(options.get(written)));
      }
    }
    int connections = options.get(PacingOptions.CONNECTIONS);
    for (String host : hosts) {
      connections = Math.min(connections, perHost / Collections.frequency(hosts, host));
    }
    return new Needs(Math.max(1, Math.min(connections, folders)), hosts, places);
  }

  /** Takes all that is needed, if it is free. */
  public synchronized boolean take(Needs needs) {
    boolean free =
        taken.stream().mapToInt(Needs::connections).sum() + needs.connections() <= folders
            && needs.hosts().stream().allMatch(host -> hasRoom(host, needs))
            && taken.stream().noneMatch(needs::overlaps);
    return free && taken.add(needs);
  }

  public synchronized void giveBack(Needs needs) {
    taken.remove(needs);
  }

  /** A job with both sides on one host needs two connections, even under a cap of one. */
  private boolean hasRoom(String host, Needs needs) {
    int used = taken.stream().mapToInt(other -> other.connectionsTo(host)).sum();
    return used == 0 || used + needs.connectionsTo(host) <= perHost;
  }
}
