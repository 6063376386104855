package dev.mailmend.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Turns any exception into what a user is told. */
public final class Failures {
  private Failures() {}

  /**
   * The {@link StoreException} among the causes, else one of kind IO that describes the failure.
   */
  public static StoreException classify(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof StoreException known) {
        return known;
      }
    }
    return new StoreException(StoreException.Kind.IO, describe(failure), failure);
  }

  /** An IO failure that reads "cannot ACTION: REASON". */
  public static StoreException cannot(String action, Throwable cause) {
    String reason =
        cause instanceof FileSystemException e && action.endsWith(" " + e.getFile())
            ? Objects.requireNonNullElse(e.getReason(), reason(e))
            : describe(cause);
    return new StoreException(StoreException.Kind.IO, "cannot " + action + ": " + reason, cause);
  }

  /** The reason in words, which the JDK's file exceptions leave to their class names. */
  public static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof UncheckedIOException
            || failure instanceof ExecutionException
            || failure instanceof CompletionException)) {
      return describe(cause);
    }
    if (failure instanceof FileSystemException e && e.getReason() == null) {
      return e.getFile() + ": " + reason(e);
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory; raise the limit with JAVA_OPTS=-Xmx2g";
    }
    String message = failure.getMessage();
    return failure instanceof IOException && message != null ? message : failure.toString();
  }

  /** The kind of failure in words, without the file's name. */
  public static String reason(FileSystemException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    } else if (e instanceof AccessDeniedException) {
      return "permission denied";
    } else if (e instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    } else if (e instanceof NotDirectoryException) {
      return "not a directory";
    } else if (e instanceof DirectoryNotEmptyException) {
      return "the directory is not empty";
    }
    return e.getClass().getSimpleName();
  }
}
