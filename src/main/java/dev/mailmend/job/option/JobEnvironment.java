package dev.mailmend.job.option;

import dev.mailmend.mend.Mender;
import dev.mailmend.store.Location;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a job takes from its surroundings, besides its options.
 *
 * @param variables those of the environment, which may hold passwords
 * @param warnings gets a line for each thing that is allowed but probably not meant
 * @param prompt asks a person for a location's password, if one is there
 * @param secrets those that a Java caller supplies, by the side of the job
 * @param mender a Java caller's own, which stands for the options for mending
 */
public record JobEnvironment(
    Map<String, String> variables,
    Consumer<String> warnings,
    Function<Location, Optional<String>> prompt,
    Map<AccessOptions, GivenSecret> secrets,
    @Nullable Mender mender) {
  /** Makes the surroundings of a job that its options describe in full. */
  public JobEnvironment(
      Map<String, String> variables,
      Consumer<String> warnings,
      Function<Location, Optional<String>> prompt) {
    this(variables, warnings, prompt, Map.of(), null);
  }

  /** Returns the same surroundings without a person to ask. */
  public JobEnvironment unattended() {
    return new JobEnvironment(variables, warnings, location -> Optional.empty(), secrets, mender);
  }
}
