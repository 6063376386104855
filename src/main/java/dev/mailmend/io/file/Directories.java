package dev.mailmend.io.file;

import dev.mailmend.io.IoConsumer;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists directories of any size in flat memory, without our own files and state directories. */
public final class Directories {
  /** How the name of each state directory and each working file of ours ends. */
  public static final String OURS = ".mailmend";

  /** So many names are sorted at a time; a larger directory comes in several sorted runs. */
  private static final int SORTED_RUN = 100_000;

  private static final Comparator<Child> NUMBERS_IN_ORDER =
      Comparator.comparingInt(Child::leadingDigits).thenComparing(Child::name);

  private Directories() {}

  /** Something in a directory. */
  public record Child(Path directory, String name) {
    public Path path() {
      return directory.resolve(FileNames.path(name));
    }

    private int leadingDigits() {
      int count = 0;
      while (count < name.length() && Character.isDigit(name.charAt(count))) {
        count++;
      }
      return count;
    }
  }

  public static boolean isOurs(String name) {
    return name.endsWith(OURS);
  }

  /** Shows what the directories hold, merged by name, and fails if one cannot be listed. */
  public static void sorted(List<Path> directories, IoConsumer<Child> action) throws IOException {
    List<Child> run = new ArrayList<>();
    unsorted(
        directories,
        child -> {
          run.add(child);
          if (run.size() == SORTED_RUN) {
            drain(run, action);
          }
        });
    drain(run, action);
  }

  /** Shows each name as soon as it is listed, and fails if a directory cannot be listed. */
  public static void unsorted(List<Path> directories, IoConsumer<Child> action) throws IOException {
    for (Path directory : directories) {
      IOException failure =
          each(directory, path -> action.accept(new Child(directory, FileNames.name(path))));
      if (failure != null) {
        throw failure instanceof NoSuchFileException
            ? DiskErrors.vanished(directory)
            : DiskErrors.cannot("list", directory, failure);
      }
    }
  }

  /** Why the directory cannot be listed or entered, or null if it can. */
  public static @Nullable IOException whyNotListed(Path directory) {
    try (DirectoryStream<Path> opened = Files.newDirectoryStream(directory.resolve("."))) {
      return null;
    } catch (IOException e) {
      return e;
    }
  }

  /** Whether a directory is missing, or holds nothing but files of ours. */
  public static boolean isEmpty(Path directory) throws IOException {
    try (DirectoryStream<Path> children =
        Files.newDirectoryStream(directory, path -> !isOurs(path.toString()))) {
      return !children.iterator().hasNext();
    } catch (NoSuchFileException missing) {
      return true;
    } catch (AccessDeniedException | DirectoryIteratorException unknown) {
      return false;
    }
  }

  /**
   * Shows what a directory holds, in no order. What the action throws is thrown.
   *
   * @return why the directory could not be listed, or null
   */
  public static @Nullable IOException each(Path directory, IoConsumer<Path> action)
      throws IOException {
    boolean listing = false;
    try (DirectoryStream<Path> children =
        Files.newDirectoryStream(directory, path -> !isOurs(path.toString()))) {
      listing = true;
      for (Path child : children) {
        action.accept(child);
      }
      return null;
    } catch (DirectoryIteratorException e) {
      return e.getCause();
    } catch (IOException e) {
      if (listing) {
        throw e;
      }
      return e;
    }
  }

  /** The size of a file, or 0 if it cannot be told. */
  public static long sizeOf(Path file) {
    try {
      return Files.size(file);
    } catch (IOException e) {
      return 0;
    }
  }

  /** Why something that is not a regular file is not read. */
  public static String whyNotRead(Path special) {
    if (Files.isDirectory(special)) {
      return Files.isSymbolicLink(special)
          ? "it is a link to a directory, which is not followed"
          : "it is a directory";
    }
    return Files.exists(special) ? "it is a pipe, socket or device" : "it is a link to nowhere";
  }

  private static void drain(List<Child> run, IoConsumer<Child> action) throws IOException {
    run.sort(NUMBERS_IN_ORDER);
    for (Child child : run) {
      action.accept(child);
    }
    run.clear();
  }
}
