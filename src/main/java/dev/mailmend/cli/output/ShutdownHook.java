package dev.mailmend.cli.output;

import java.util.concurrent.TimeUnit;

/**
 * Turns SIGTERM and Ctrl-C into a request to stop. The command then ends in its usual way, with its
 * summary and its own exit status.
 */
public final class ShutdownHook implements AutoCloseable {
  private static final long GRACE_SECONDS = 80;

  private final Thread hook;

  private ShutdownHook(Thread hook) {
    this.hook = hook;
  }

  /** Runs {@code stop} if a signal comes before {@link #close}. */
  public static ShutdownHook onSignal(Terminal terminal, Runnable stop) {
    Thread hook = new Thread(() -> stopAndWait(stop), "mailmend-shutdown");
    if (terminal.real()) {
      Runtime.getRuntime().addShutdownHook(hook);
    }
    return new ShutdownHook(hook);
  }

  /**
   * Keeps SIGHUP, which renewal hooks and logrotate send, from ending the process. The JDK's class
   * for that is unofficial, so it is called by reflection.
   */
  public static void ignoreHangUp(Terminal terminal) {
    if (!terminal.real()) {
      return;
    }
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance("HUP"),
              handler.getField("SIG_IGN").get(null));
    } catch (ReflectiveOperationException noSuchSignal) {
      // Windows has none, and with -Xrs the JVM leaves signals alone.
    }
  }

  /** Ends the process. During a signal's shutdown {@link System#exit} would block for good. */
  public static void exit(int status) {
    if (!removeHook(new Thread(ShutdownHook.class.getName()))) {
      Runtime.getRuntime().halt(status);
    }
    System.exit(status);
  }

  @Override
  public void close() {
    removeHook(hook);
  }

  /** False if the JVM is shutting down already. */
  private static boolean removeHook(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
      return true;
    } catch (IllegalStateException shuttingDown) {
      return false;
    }
  }

  /** The JVM ends when its hooks do, so this one waits for {@link #exit}. */
  private static void stopAndWait(Runnable stop) {
    stop.run();
    try {
      TimeUnit.SECONDS.sleep(GRACE_SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
