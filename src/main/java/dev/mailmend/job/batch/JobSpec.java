package dev.mailmend.job.batch;

import dev.mailmend.job.Digests;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.disk.UserPaths;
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
  public JobSpec with(String name, Object value) {
    List<Setting> all = new ArrayList<>(options);
    all.add(new Setting(name, value.toString()));
    return new JobSpec(number, id, source, dest, all);
  }

  public Optional<String> option(String name) {
    return options.stream()
        .filter(setting -> setting.name().equals(name))
        .map(Setting::value)
        .reduce((earlier, later) -> later);
  }

  /** The whole command line that does this job. */
  public String[] arguments() {
    List<String> words = new ArrayList<>(List.of("run"));
    options.forEach(setting -> words.add(setting.argument()));
    words.addAll(List.of("--", source, dest));
    return words.toArray(String[]::new);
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

  /** A name for the job's state directory that does not depend on its place in the list. */
  public String stateName() throws IOException {
    String readable =
        to() instanceof Location.Remote remote
            ? (remote.user() == null ? "" : remote.user() + "@") + remote.host()
            : String.valueOf(place(to()).getFileName());
    String safe = readable.replaceAll("[^\\w@.-]|^\\.", "_");
    return safe.substring(0, Math.min(LONGEST_NAME, safe.length()))
        + "-"
        + Digests.label(place(from()) + "\n" + place(to()));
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
    Location to = to();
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
