package dev.mailmend.io;

import java.io.IOException;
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

  public StoreException(Kind kind, String message) {
    this(kind, message, null);
  }

  public StoreException(Kind kind, String message, @Nullable Throwable cause) {
    this(kind, message, cause, false);
  }

  private StoreException(Kind kind, String message, @Nullable Throwable cause, boolean advanced) {
    super(message, cause);
    this.kind = kind;
    this.advanced = advanced;
  }

  /** The same failure, of an attempt that got further than those before it. */
  public StoreException afterProgress() {
    return new StoreException(kind, String.valueOf(getMessage()), getCause(), true);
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
