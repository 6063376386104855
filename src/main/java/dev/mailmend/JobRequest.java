package dev.mailmend;

import dev.mailmend.internal.JobExecution;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.GivenSecret;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.mend.Mender;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a {@link Mailmend} has been told. It is changed only between its copying and its use. */
final class JobRequest {
  private final OptionUse command;
  private final String source;
  private final @Nullable String dest;
  final List<Setting> settings = new ArrayList<>();
  final Map<AccessOptions, GivenSecret> secrets = new HashMap<>();
  Map<String, String> variables = System.getenv();
  @Nullable Mender mender;
  @Nullable Consumer<JobProgress> onProgress;
  @Nullable Consumer<MessageFinding> onFinding;
  @Nullable Consumer<JobNote> onNote;
  @Nullable Consumer<Difference> onDifference;

  /** An option as the caller gave it. A switch may lack its value. */
  record Setting(String name, @Nullable String value) {}

  JobRequest(OptionUse command, String source, @Nullable String dest) {
    this.command = command;
    this.source = source;
    this.dest = dest;
  }

  JobRequest copy() {
    JobRequest copy = new JobRequest(command, source, dest);
    copy.settings.addAll(settings);
    copy.secrets.putAll(secrets);
    copy.variables = variables;
    copy.mender = mender;
    copy.onProgress = onProgress;
    copy.onFinding = onFinding;
    copy.onNote = onNote;
    copy.onDifference = onDifference;
    return copy;
  }

  JobExecution plan(Consumer<String> warnings) throws IOException {
    JobEnvironment environment =
        new JobEnvironment(variables, warnings, location -> Optional.empty(), secrets, mender);
    return JobExecution.plan(command, source, dest, options(), environment);
  }

  private OptionValues options() throws StoreException {
    if (mender != null && !MendOptions.PROFILE.isTakenBy(command)) {
      throw StoreException.usage(command.word() + " mends nothing, so it takes no Mender");
    }
    OptionValues values = OptionValues.NONE;
    for (Setting setting : settings) {
      Option<?> option = declared(setting.name());
      if (mender != null && option.group() == OptionGroup.MENDING) {
        throw StoreException.usage(
            option + " cannot be used with a Mender; set it in the Mender's builder");
      }
      try {
        String value = setting.value();
        values = values.with(option, value == null ? option.textOfSetting("") : value);
      } catch (IllegalArgumentException e) {
        throw StoreException.usage(String.valueOf(e.getMessage()));
      }
    }
    // The profile also tells an SMTP destination whether headers are raw UTF-8.
    return mender == null
        ? values
        : values.with(MendOptions.PROFILE, mender.profile().name().toLowerCase(Locale.ROOT));
  }

  private Option<?> declared(String key) throws StoreException {
    String name = Option.nameOf(key.startsWith("--") ? key.substring(2) : key);
    for (Option<?> option : JobOptions.ALL) {
      if (option.name().equals(name) && option.isTakenBy(command)) {
        return option;
      }
    }
    // What follows the name may be a password, so it is not repeated.
    throw StoreException.usage(
        "%s has no option %s in Java; give the name of a flag of mailmend %1$s --help, and its value apart"
            .formatted(command.word(), name.replaceFirst("(?s)[=\\s].*", "")));
  }
}
