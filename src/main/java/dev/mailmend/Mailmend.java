package dev.mailmend;

import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.GivenSecret;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.mend.Mender;
import dev.mailmend.option.OptionUse;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Describes a job, and starts it. The jobs, locations and options are those of the commands.
 *
 * <pre>{@code
 * JobReport report =
 *     Mailmend.run("old.mbox", "maildir:Maildir")
 *         .option("assume-charset", "koi8-r")
 *         .onProgress(progress -> System.out.println(progress.messages()))
 *         .start()
 *         .await();
 * }</pre>
 *
 * <p>An instance is immutable and thread-safe: each method returns a new one, and any of them can
 * be started again. A job never prompts, prints or exits. Locations and options are checked when it
 * starts, and {@link JobHandle#await} reports what is wrong with them.
 *
 * <p>Listeners are called on the job's threads, one call at a time, and the job waits for them. A
 * listener may cancel its job, but must not await it. If one throws, the job stops as if cancelled,
 * no listener is called again, and {@code await} throws with that cause.
 */
public final class Mailmend {
  private final JobRequest request;

  private Mailmend(JobRequest request) {
    this.request = request;
  }

  /**
   * Describes a job that mends the mail of one location into another. The source is only read, and
   * a second run copies only what is new.
   *
   * @param source such as {@code old.mbox}, {@code eml:export} or {@code imaps://ann@example.org}
   * @param dest a location too; mail that is there is never overwritten
   */
  public static Mailmend run(String source, String dest) {
    return of(OptionUse.RUN, source, Objects.requireNonNull(dest, "dest"));
  }

  /** Describes a job that mends local mail where it is. {@link #restoreInPlace} undoes it. */
  public static Mailmend runInPlace(String location) {
    return of(OptionUse.RUN, location, null).option(TransferOptions.IN_PLACE.name());
  }

  /** Describes a job that finds what a run would change, and writes no mail. */
  public static Mailmend check(String source) {
    return of(OptionUse.CHECK, source, null);
  }

  /**
   * Describes a job that proves that {@code dest} holds every message of {@code source}, mended and
   * otherwise equal. It writes nothing. Give it the options for choosing that the run had.
   */
  public static Mailmend verify(String source, String dest) {
    return of(OptionUse.VERIFY, source, Objects.requireNonNull(dest, "dest"));
  }

  /** Describes a job that copies mended mail with every change of its change record undone. */
  public static Mailmend restore(String mended, String dest) {
    return of(OptionUse.RESTORE, mended, Objects.requireNonNull(dest, "dest"));
  }

  /** Describes a job that gives mended local mail its original bytes back, where it is. */
  public static Mailmend restoreInPlace(String mended) {
    return of(OptionUse.RESTORE, mended, null).option(TransferOptions.IN_PLACE.name());
  }

  /**
   * Returns this job with one more option of its command. Of several values the last one counts,
   * unless the option is repeatable. Those that only concern a terminal are not options here:
   * {@code json}, {@code quiet}, {@code show} and {@code config}.
   *
   * @param name the flag without its dashes, such as {@code assume-charset}
   * @param value as it would be typed; for a switch, {@code true} or {@code false}
   */
  public Mailmend option(String name, String value) {
    return option(new JobRequest.Setting(name, Objects.requireNonNull(value, "value")));
  }

  /** Returns this job with a switch turned on, such as {@code dry-run}. */
  public Mailmend option(String name) {
    return option(new JobRequest.Setting(name, null));
  }

  /**
   * Returns this job with a mender in place of the options for mending, which it then refuses, as a
   * restore refuses a mender. The mender is used as it is: its rule for signed fields does not
   * depend on where the mail goes.
   */
  public Mailmend mender(Mender mender) {
    Objects.requireNonNull(mender, "mender");
    return with(copy -> copy.mender = mender);
  }

  /**
   * Returns this job with the password of its source, in place of an option that names one.
   *
   * @param password called at each login, perhaps by several threads at once
   */
  public Mailmend sourcePassword(Callable<String> password) {
    return secret(AccessOptions.SOURCE, password, false);
  }

  /** Does for an OAuth2 token what {@link #sourcePassword} does for a password. */
  public Mailmend sourceToken(Callable<String> token) {
    return secret(AccessOptions.SOURCE, token, true);
  }

  /** Does for the destination what {@link #sourcePassword} does for the source. */
  public Mailmend destPassword(Callable<String> password) {
    return secret(AccessOptions.DEST, password, false);
  }

  /** Does for the destination what {@link #sourceToken} does for the source. */
  public Mailmend destToken(Callable<String> token) {
    return secret(AccessOptions.DEST, token, true);
  }

  /**
   * Returns this job with these variables in place of the process's own. A job looks in them for
   * passwords, and for the directory that holds the state of a job to a server.
   */
  public Mailmend environment(Map<String, String> variables) {
    Map<String, String> kept = Map.copyOf(variables);
    return with(copy -> copy.variables = kept);
  }

  /**
   * Returns this job with one more listener for its progress. It is called about four times a
   * second while mail is read, and once after that.
   */
  public Mailmend onProgress(Consumer<? super JobProgress> listener) {
    return with(copy -> copy.onProgress = both(copy.onProgress, listener));
  }

  /**
   * Returns this job with one more listener for the findings in each message that a run delivers or
   * a check reads. Those of one message come together, in the order of their offsets.
   */
  public Mailmend onFinding(Consumer<? super MessageFinding> listener) {
    return with(copy -> copy.onFinding = both(copy.onFinding, listener));
  }

  /**
   * Returns this job with one more listener for notes as they are made. A note may come again when
   * its folder is read again, after a dropped connection or while watching.
   */
  public Mailmend onNote(Consumer<? super JobNote> listener) {
    return with(copy -> copy.onNote = both(copy.onNote, listener));
  }

  /**
   * Returns this job with one more listener for all the differences that a verification finds. They
   * come once both sides have been read, the gravest first.
   */
  public Mailmend onDifference(Consumer<? super Difference> listener) {
    return with(copy -> copy.onDifference = both(copy.onDifference, listener));
  }

  /** Starts the job on threads of its own, which keep the JVM alive and end with the job. */
  public JobHandle start() {
    return JobHandle.start(request);
  }

  private static Mailmend of(OptionUse command, String source, @Nullable String dest) {
    return new Mailmend(new JobRequest(command, Objects.requireNonNull(source, "source"), dest));
  }

  private Mailmend option(JobRequest.Setting setting) {
    Objects.requireNonNull(setting.name(), "name");
    return with(copy -> copy.settings.add(setting));
  }

  private Mailmend secret(AccessOptions side, Callable<String> supplier, boolean token) {
    GivenSecret secret = new GivenSecret(Objects.requireNonNull(supplier, "secret"), token);
    return with(copy -> copy.secrets.put(side, secret));
  }

  private Mailmend with(Consumer<JobRequest> change) {
    JobRequest copy = request.copy();
    change.accept(copy);
    return new Mailmend(copy);
  }

  private static <T> Consumer<T> both(@Nullable Consumer<T> first, Consumer<? super T> second) {
    return first == null ? second::accept : first.andThen(second);
  }
}
