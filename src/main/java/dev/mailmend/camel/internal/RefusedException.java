package dev.mailmend.camel.internal;

import dev.mailmend.job.Outlet;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A destination will not take this message, though it may take others. */
public final class RefusedException extends IOException {
  private final transient @Nullable Outlet outlet;

  /**
   * @param outlet the destination that keeps the message if no error handler takes it
   */
  public RefusedException(String reason, @Nullable Outlet outlet) {
    super(reason);
    this.outlet = outlet;
  }

  public @Nullable Outlet outlet() {
    return outlet;
  }
}
