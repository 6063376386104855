package dev.mailmend.simulation;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The stores and the state of one schedule's job. */
final class World implements Closeable {
  final Path directory;
  final List<String> folders;
  final SimulatedStore source;
  final SimulatedStore destination;

  /** Whether the job has --mirror. */
  final boolean mirrors;

  /** The one of the folders that the source lacks, to which another can be renamed; or null. */
  String absent;

  World(Path directory, Story story, boolean mirrors) throws IOException {
    this.directory = directory;
    this.mirrors = mirrors;
    if (story.chance(mirrors ? 0.3 : 0.7)) {
      folders = List.of(SimulatedStore.TOP);
    } else {
      absent = mirrors ? "Plans" : null;
      folders = mirrors ? List.of("Home", absent, "Work") : List.of("Home", "Work");
    }
    source = store(Files.createDirectories(sourceSide()).resolve("in"), story.below(4), story);
    // A server has the most ways to fail, so it is the destination twice as often.
    destination = store(directory.resolve("out"), story.below(5), story);
    story.tell(
        "from " + describe(source) + " to " + describe(destination) + ", folders " + folders);
  }

  List<String> sourceFolders() {
    return folders.stream().filter(folder -> !folder.equals(absent)).toList();
  }

  /** Holds a local source, and the state of the runs that mend it in place. */
  Path sourceSide() {
    return directory.resolve("source");
  }

  Path state() {
    return directory.resolve("state");
  }

  List<SimulatedServer> servers() {
    return Stream.of(source, destination)
        .filter(SimulatedServer.class::isInstance)
        .map(SimulatedServer.class::cast)
        .toList();
  }

  /** Whether the job can remove a surplus copy, and not only mark it deleted. */
  boolean canExpunge() {
    return !(destination instanceof SimulatedServer server)
        || server.extensions.contains("UIDPLUS");
  }

  /** Whether the job is sure to be able to change the flags of its copies. */
  boolean followsFlags() {
    return destination instanceof SimulatedMaildir
        || (destination instanceof SimulatedServer && canExpunge());
  }

  @Override
  public void close() throws IOException {
    source.close();
    destination.close();
    FileTrees.remove(directory);
  }

  private SimulatedStore store(Path path, int kind, Story story) throws IOException {
    return switch (kind) {
      case 0 -> new SimulatedMbox(folders.size() == 1 ? Path.of(path + ".mbox") : path, story);
      case 1 -> new SimulatedMaildir(path, story);
      case 2 -> new SimulatedEmlTree(path, story);
      default -> new SimulatedServer(story);
    };
  }

  private static String describe(SimulatedStore store) {
    return store instanceof SimulatedServer server
        ? "imap " + server.extensions
        : store.location().replaceFirst(":.*", "");
  }
}
