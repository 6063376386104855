package dev.mailmend.batch;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.job.plan.JobStores;
import dev.mailmend.job.state.JobNames;
import dev.mailmend.option.InvalidOptionException;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.content.Digests;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.Providers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One job of a list, as the arguments of {@code run}.
 *
 * @param number its place among the list's jobs, from 1
 */
public record JobSpec(int number, String id, String source, String dest, List<Setting> options) {
  private static final int LONGEST_NAME = 80;

  /** An option, named without its dashes, and its value. */
  public record Setting(String name, String value) {
    /** Reads {@code --name=value} or {@code name=value}. */
    public static Setting of(String argument) {
      String[] parts = argument.substring(argument.startsWith("--") ? 2 : 0).split("=", 2);
      return new Setting(parts[0], parts.length == 2 ? parts[1] : "");
    }

    /** Returns the declaration, or refuses a name that a job of a list cannot have. */
    Option<?> option() throws StoreException {
      return JobOptions.ofListedJob(name)
          .orElseThrow(() -> StoreException.usage("--" + name + " is no option for a job"));
    }

    public String argument() {
      return "--" + name + "=" + value;
    }

    /** The ways to get one side's secret stand in for each other. */
    private String subject() {
      int secret = Math.max(name.indexOf("-password-"), name.indexOf("-token-"));
      return secret < 0 ? name : name.substring(0, secret);
    }
  }

  /** This job, with the defaults for which it has no setting of its own. */
  public JobSpec withDefaults(List<Setting> defaults) {
    Set<String> own = options.stream().map(Setting::subject).collect(Collectors.toSet());
    Stream<Setting> missing = defaults.stream().filter(other -> !own.contains(other.subject()));
    return new JobSpec(number, id, source, dest, Stream.concat(missing, options.stream()).toList());
  }

  /** This job, with a setting that overrides its own. */
  JobSpec with(String name, Object value) {
    List<Setting> all = new ArrayList<>(options);
    all.add(new Setting(name, value.toString()));
    return new JobSpec(number, id, source, dest, all);
  }

  /** Reads and checks the job's options, as {@code run} does with its flags. */
  public OptionValues values() throws StoreException {
    OptionValues values = OptionValues.NONE;
    for (Setting setting : options) {
      Option<?> option = setting.option();
      if (option.queueRule() == Option.QueueRule.SECRET_VARIABLE
          && !setting.value().matches("[A-Za-z_]\\w*")) {
        throw StoreException.usage(
            setting.name() + " takes the name of a variable, not the password itself");
      }
      try {
        values = values.with(option, setting.value());
      } catch (InvalidOptionException e) {
        throw StoreException.usage(String.valueOf(e.getMessage()));
      }
    }
    return values;
  }

  /** Refuses what can be told without the disk or a server. Anything else fails this job alone. */
  public void requireRunnable(JobEnvironment environment) throws IOException {
    OptionValues values = values();
    JobStores stores = new JobStores(values, environment.unattended());
    if (stores.place(from(), AccessOptions.SOURCE).inTransit()) {
      throw StoreException.usage("cannot read from " + from() + ": it is a destination only");
    } else if (stores.place(to(), AccessOptions.DEST).inTransit()
        != values.isGiven(TransferOptions.RCPT)) {
      throw StoreException.usage("an SMTP or LMTP dest needs a rcpt, and no other dest takes one");
    }
  }

  public Location from() throws StoreException {
    return locate(source);
  }

  public Location to() throws StoreException {
    return locate(dest);
  }

  /** Whether it sends mail on by SMTP or LMTP, where what has arrived cannot be listed. */
  public boolean sends() throws StoreException {
    return to().is(StoreTrait.IN_TRANSIT);
  }

  /** Names for the job's state directory that do not depend on its place in the list. */
  JobNames stateNames() throws IOException {
    return JobNames.of(from(), to(), JobSpec::stateName);
  }

  private static String stateName(Location from, Location to) throws IOException {
    String readable =
        to instanceof Location.Remote remote
            ? (remote.user() == null ? "" : remote.user() + "@") + remote.host()
            : String.valueOf(place(to).getFileName());
    String safe = readable.replaceAll("[^\\w@.-]|^\\.", "_");
    return safe.substring(0, Math.min(LONGEST_NAME, safe.length()))
        + "-"
        + Digests.label(place(from) + "\n" + place(to));
  }

  /** A path that lies below another location's if the location does. A server's is relative. */
  static Path place(Location location) throws IOException {
    if (location instanceof Location.Local local) {
      return UserPaths.real(local.path());
    }
    Location.Remote remote = (Location.Remote) location;
    return Path.of(
        Digests.label(account(remote)),
        remote.folder().stream().map(Digests::label).toArray(String[]::new));
  }

  /** The same for all jobs into one account or path, on whichever machine it is asked. */
  public String destinationKey() throws StoreException {
    Location to = to().normal();
    return to instanceof Location.Local local
        ? local.path().normalize().toString()
        : account((Location.Remote) to);
  }

  private static String account(Location.Remote remote) {
    return (remote.user() + "@" + remote.host()).toLowerCase(Locale.ROOT) + ":" + remote.port();
  }

  /** What a bare path holds is found out when the job runs; until then any format will do. */
  private static Location locate(String text) throws StoreException {
    Optional<Location> explicit = Locations.explicit(text);
    return explicit.isPresent()
        ? explicit.get()
        : new Location.Local(Providers.PLAIN_FILES, UserPaths.of(text));
  }
}
