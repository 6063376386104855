package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A private Postfix on loopback, with one mailbox, ann@dest.test. It needs root. */
final class Postfix implements AutoCloseable {
  static final String USER = "ann@dest.test";

  private static final String SETTINGS =
      """
      virtual_mailbox_domains = dest.test
      virtual_mailbox_base = %s
      virtual_mailbox_maps = inline:{ %s=ann/ }
      virtual_uid_maps = static:65534
      virtual_gid_maps = static:65534
      """;

  // Not JUnit's directory: the path of a socket must be short, and open to Postfix's user.
  private final Path directory = Files.createTempDirectory("postfix");
  private final int port;
  private Process master;

  /** Starts it with these lines of master.cf, which must listen on the port, and of main.cf. */
  Postfix(int port, String services, String... settings) throws IOException, InterruptedException {
    this.port = port;
    Path mail = Files.createDirectory(directory.resolve("mail"));
    Files.setPosixFilePermissions(mail, PosixFilePermissions.fromString("rwxrwxrwx"));
    Files.writeString(
        directory.resolve("settings"),
        SETTINGS.formatted(mail, USER) + String.join("\n", settings) + "\n");
    Files.writeString(directory.resolve("services"), services);
    start();
  }

  void start() throws IOException, InterruptedException {
    Ports.awaitFree(port);
    master =
        new ProcessBuilder("sh", "src/test/resources/private-postfix.sh", directory.toString())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("output").toFile())
            .start();
    Ports.awaitGreeting(port, master);
  }

  /** Ends it at once, connections and all. What it has queued stays. */
  void stop() {
    List<ProcessHandle> daemons = master.descendants().toList();
    master.destroy();
    master.onExit().join();
    daemons.forEach(ProcessHandle::destroy);
  }

  String log() throws IOException {
    return Files.readString(directory.resolve("log"), ISO_8859_1);
  }

  /** Waits until the queue is empty, and gives the mailbox's messages, one char for each byte. */
  List<String> delivered() throws IOException, InterruptedException {
    for (int emptyLooks = 0; emptyLooks < 3; emptyLooks = isQueueEmpty() ? emptyLooks + 1 : 0) {
      Thread.sleep(50);
    }
    return messagesIn(directory.resolve("mail/ann"));
  }

  /** A queue file is executable once it is accepted. A stop can leave half-made ones behind. */
  private boolean isQueueEmpty() {
    return Stream.of("incoming", "active")
        .map(queue -> directory.resolve("queue").resolve(queue).toFile())
        .allMatch(queue -> queue.listFiles(File::canExecute).length == 0);
  }

  static List<String> messagesIn(Path maildir) throws IOException {
    List<String> messages = new ArrayList<>();
    try (var files = Files.newDirectoryStream(maildir.resolve("new"))) {
      for (Path file : files) {
        messages.add(Files.readString(file, ISO_8859_1));
      }
    }
    return messages;
  }

  @Override
  public void close() throws IOException {
    stop();
    ServerFiles.delete(directory);
  }
}
