package dev.mailmend.job.option;

import dev.mailmend.store.Location;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What a job takes from its surroundings, besides its options.
 *
 * @param variables those of the environment, which may hold passwords
 * @param warnings gets a line for each thing that is allowed but probably not meant
 * @param prompt asks a person for a location's password, if one is there
 */
public record JobEnvironment(
    Map<String, String> variables,
    Consumer<String> warnings,
    Function<Location, Optional<String>> prompt) {
  /** Returns the same surroundings without a person to ask. */
  public JobEnvironment unattended() {
    return new JobEnvironment(variables, warnings, location -> Optional.empty());
  }
}
