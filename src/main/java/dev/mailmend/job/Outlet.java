package dev.mailmend.job;

import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.summary.Summary;
import dev.mailmend.store.Folder;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One destination's part in a job. It is readied when the first message or question comes. */
public final class Outlet implements Closeable {
  private final Destination destination;
  private boolean begun;
  private volatile boolean reached;
  private @Nullable StoreException refusedLogin;

  Outlet(Destination destination) {
    this.destination = destination;
  }

  public Destination destination() {
    return destination;
  }

  /** Whether the destination has ever answered, so that a failure is likely to pass. */
  boolean reached() {
    return reached;
  }

  synchronized void begin(List<Folder> targets, Summary summary) throws IOException {
    if (!begun) {
      destination.begin(targets);
      destination.notices().forEach(summary::notice);
      begun = true;
    }
  }

  /** The first contact is made by one thread alone, so that a wrong password is tried only once. */
  FolderPass open(Destination.FolderPair pair) throws IOException {
    synchronized (this) {
      if (refusedLogin != null) {
        throw refusedLogin;
      }
      if (!reached) {
        try {
          FolderPass pass = destination.open(pair);
          reached = true;
          return pass;
        } catch (StoreException e) {
          refusedLogin = e.kind() == StoreException.Kind.LOGIN ? e : null;
          throw e;
        }
      }
    }
    try {
      return destination.open(pair);
    } catch (IOException e) {
      StoreException failure = Failures.classify(e);
      boolean lasting =
          failure.kind() == StoreException.Kind.IO || failure.kind() == StoreException.Kind.MISSING;
      throw lasting && e.getSuppressed().length == 0
          ? new Destination.FolderFailure(String.valueOf(failure.getMessage()))
          : e;
    }
  }

  @Override
  public void close() throws IOException {
    destination.close();
  }
}
