package dev.mailmend.io;

import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A failure whose message is one line for the user: what failed, where, and what to do. Any other
 * {@link IOException} counts as {@link Kind#IO}.
 */
public final class StoreException extends IOException {
  /** What the caller can do about it. */
  public enum Kind {
    /** The location or an option cannot work as given. */
    USAGE,
    /** The source does not exist. */
    MISSING,
    /** Trying again will not help: a full disk or quota, no permission, a bad certificate. */
    IO,
    /** A connection that dropped or was refused, a time-out, throttling, a lock held by another. */
    TEMPORARY,
    /** The server put off the one message in hand (SMTP's 4xx); none of it was delivered. */
    DEFERRED,
    /** The login was refused. */
    LOGIN
  }

  private final Kind kind;
  private final boolean advanced;
  private final @Nullable Duration pause;

  public StoreException(Kind kind, String message) {
    this(kind, message, null);
  }

  public StoreException(Kind kind, String message, @Nullable Throwable cause) {
    this(kind, message, cause, false, null);
  }

  private StoreException(
      Kind kind,
      String message,
      @Nullable Throwable cause,
      boolean advanced,
      @Nullable Duration pause) {
    super(message, cause);
    this.kind = kind;
    this.advanced = advanced;
    this.pause = pause;
  }

  /** The same failure, of an attempt that got further than those before it. */
  public StoreException afterProgress() {
    return new StoreException(kind, String.valueOf(getMessage()), getCause(), true, pause);
  }

  /**
   * The same failure, of a server that has answered and so is no mistyped address.
   *
   * @param wait how long it has asked to be left alone, or zero
   */
  public StoreException afterAnswer(Duration wait) {
    return new StoreException(kind, String.valueOf(getMessage()), getCause(), advanced, wait);
  }

  /** Whether the server is known to be there, although it fails for now. */
  public boolean answered() {
    return pause != null;
  }

  /** The least time to wait before another try. */
  public Duration pause() {
    return pause == null ? Duration.ZERO : pause;
  }

  /** Whether the store has made progress that the job cannot see, so that retries start over. */
  public boolean advanced() {
    return advanced;
  }

  /** For a location, option or file that cannot work as given. */
  public static StoreException usage(String message) {
    return new StoreException(Kind.USAGE, message);
  }

  public Kind kind() {
    return kind;
  }
}
