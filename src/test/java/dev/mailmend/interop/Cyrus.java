package dev.mailmend.interop;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A private Cyrus on a free loopback port, which takes any user with any password. It runs from
 * where {@code .ci/unpack-cyrus} has put it, and needs root.
 */
final class Cyrus implements AutoCloseable {
  private static final Path HOME =
      Path.of(System.getenv().getOrDefault("CYRUS_HOME", "/opt/mailmend-cyrus"));

  private static final String SETTINGS =
      """
      configdirectory: @DIR@
      partition-default: @DIR@/mail
      defaultpartition: default
      sievedir: @DIR@/sieve
      autocreate_quota: 0
      allowplaintext: yes
      sasl_mech_list: PLAIN
      sasl_pwcheck_method: alwaystrue
      """;

  private static final String SERVICES =
      """
      START {
        recover cmd="@BIN@/ctl_cyrusdb -r -C @DIR@/imapd.conf"
      }
      SERVICES {
        imap cmd="@BIN@/imapd -C @DIR@/imapd.conf" proto="tcp4" listen="127.0.0.1:@PORT@"
      }
      """;

  private final Path bin = HOME.resolve("usr/lib/cyrus/bin");
  private final int port = Ports.free();
  private final Path directory;
  private final Process master;

  /** Returns when the server greets. */
  Cyrus() throws IOException, InterruptedException {
    if (Files.notExists(bin)) {
      throw new IOException("there is no Cyrus in " + HOME + "; run .ci/unpack-cyrus");
    }
    // Not JUnit's directory: the path of a socket must be short, and open to the server's user.
    directory = Files.createTempDirectory("cyrus");
    for (String name : List.of("", "db", "socket", "mail")) {
      Path made = Files.createDirectories(directory.resolve(name));
      Files.setPosixFilePermissions(made, PosixFilePermissions.fromString("rwxrwxrwx"));
    }
    var builder =
        new ProcessBuilder(
            bin.resolve("master").toString(),
            "-C",
            write("imapd.conf", SETTINGS),
            "-M",
            write("cyrus.conf", SERVICES),
            "-p",
            directory.resolve("pid").toString());
    builder.environment().put("CYRUS_USER", "nobody");
    builder.environment().put("LD_LIBRARY_PATH", libraries());
    master =
        builder
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("output").toFile())
            .start();
    awaitGreeting();
  }

  private String write(String name, String template) throws IOException {
    String text =
        template
            .replace("@DIR@", directory.toString())
            .replace("@BIN@", bin.toString())
            .replace("@PORT@", Integer.toString(port));
    return Files.writeString(directory.resolve(name), text).toString();
  }

  private static String libraries() throws IOException {
    try (Stream<Path> paths = Files.walk(HOME, 3)) {
      return paths
          .map(Path::toString)
          .filter(path -> path.matches(".*/lib/[^/]*-linux-[^/]*"))
          .collect(Collectors.joining(":"));
    }
  }

  private void awaitGreeting() throws IOException, InterruptedException {
    for (int tries = 0; tries < 1000 && master.isAlive(); tries++) {
      try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        socket.setSoTimeout(30_000);
        if (socket.getInputStream().read() >= 0) {
          return;
        }
      } catch (ConnectException notYet) {
        Thread.sleep(20);
      }
    }
    String output = Files.readString(directory.resolve("output"));
    close();
    throw new IOException("Cyrus did not start: " + output);
  }

  int port() {
    return port;
  }

  /** The user's whole account, as a location. */
  String url(String user) {
    return "imap://" + user + "@127.0.0.1:" + port;
  }

  @Override
  public void close() throws IOException {
    List<ProcessHandle> children = master.descendants().toList();
    master.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
    ServerFiles.delete(directory);
  }
}
