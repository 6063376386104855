package dev.mailmend.batch;

import static dev.mailmend.io.StoreException.usage;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.option.Option;
import dev.mailmend.store.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a worker takes from a record. All else is refused.
 *
 * @param hosts each a host or host:port, where * stands for any text
 * @param directories the real paths of those below which mail may be read and written
 * @param secretDirectories the real paths of those below which password and token files may lie
 * @param variables the names of those that may give a password, where * stands for any text
 * @param options the names of the options that a job may set besides those that are safe
 */
public record AllowList(
    List<String> hosts,
    List<Path> directories,
    List<Path> secretDirectories,
    List<String> variables,
    Set<String> options) {

  /** Refuses what no worker takes, whatever it allows. */
  public static void requirePortable(JobSpec job) throws StoreException {
    if (job.sends()) {
      throw usage(
          "an SMTP or LMTP destination cannot go through Kafka: a worker that takes the job over"
              + " could not tell what has been sent; run it with batch alone");
    }
    for (Location side : List.of(job.from(), job.to())) {
      if (side instanceof Location.Local local) {
        requirePlain(local.path());
      }
    }
    for (JobSpec.Setting setting : job.options()) {
      Option<?> option = setting.option();
      if (option.queueRule() == Option.QueueRule.COMMAND) {
        throw usage(
            "--"
                + setting.name()
                + " cannot go through Kafka: a worker runs no command from a"
                + " record; set it in the worker's own config");
      } else if (option.isPath()) {
        requirePlain(path(setting));
      }
    }
  }

  /** Refuses the job unless all that it names is allowed. */
  public void check(JobSpec job) throws StoreException {
    requirePortable(job);
    for (Location side : List.of(job.from(), job.to())) {
      if (side instanceof Location.Remote remote) {
        checkHost(remote);
      } else {
        checkTree(((Location.Local) side).path());
      }
    }
    for (JobSpec.Setting setting : job.options()) {
      check(setting);
    }
  }

  private void check(JobSpec.Setting setting) throws StoreException {
    Option<?> option = setting.option();
    Option.QueueRule rule = option.queueRule();
    if (rule == Option.QueueRule.SECRET_FILE) {
      if (!inside(path(setting), secretDirectories)) {
        throw notAllowed("the secret file " + setting.value(), "secret-dir");
      }
    } else if (rule == Option.QueueRule.SECRET_VARIABLE) {
      if (variables.stream().noneMatch(pattern -> matches(pattern, setting.value()))) {
        // The value is not repeated: it may be the password, put in the wrong column.
        throw notAllowed("the variable that --" + setting.name() + " names", "secret-env");
      }
    } else if (rule != Option.QueueRule.SAFE && !options.contains(setting.name())) {
      throw notAllowed("the option --" + setting.name(), "option");
    } else if (option.isPath()) {
      checkTree(path(setting));
    }
  }

  private void checkHost(Location.Remote remote) throws StoreException {
    String name = remote.host().toLowerCase(Locale.ROOT);
    String host = name.contains(":") ? "[" + name + "]" : name;
    String server = host + ":" + remote.port();
    if (hosts.stream()
        .map(pattern -> pattern.toLowerCase(Locale.ROOT))
        .noneMatch(pattern -> matches(pattern, host) || matches(pattern, server))) {
      throw notAllowed("the host " + server, "host");
    }
  }

  /** Stores follow some links, so those within the tree count too. */
  private void checkTree(Path top) throws StoreException {
    Optional<Path> outside = inside(top, directories) ? linkLeadingOut(top) : Optional.of(top);
    if (outside.isPresent()) {
      throw notAllowed("the path " + outside.get(), "dir");
    }
  }

  private Optional<Path> linkLeadingOut(Path top) throws StoreException {
    if (!Files.isDirectory(top)) {
      return Optional.empty();
    }
    try (Stream<Path> paths = Files.walk(top, FileVisitOption.FOLLOW_LINKS)) {
      return paths.filter(p -> Files.isSymbolicLink(p) && !inside(p, directories)).findFirst();
    } catch (IOException | UncheckedIOException e) {
      throw Failures.cannot("look for links in " + top, e);
    }
  }

  /** Strictly below one of the directories, since locks and journals are put beside a store. */
  private static boolean inside(Path path, List<Path> allowed) {
    Path existing = path;
    while (!Files.exists(existing, NOFOLLOW_LINKS) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    try {
      Path real = existing.toRealPath().resolve(existing.relativize(path)).normalize();
      return allowed.stream().anyMatch(top -> real.startsWith(top) && !real.equals(top));
    } catch (IOException linkToNowhere) {
      return false;
    }
  }

  private static void requirePlain(Path path) throws StoreException {
    if (!path.isAbsolute() || (path + "/").contains("/../")) {
      throw usage("a worker needs an absolute path without .., not " + path);
    }
  }

  private static Path path(JobSpec.Setting setting) throws StoreException {
    return UserPaths.of(setting.value());
  }

  private static boolean matches(String pattern, String text) {
    return text.matches(Pattern.quote(pattern).replace("*", "\\E.*\\Q"));
  }

  private static StoreException notAllowed(String what, String kind) {
    return usage("this worker does not allow " + what + "; see its allow-" + kind);
  }
}
