package dev.mailmend.interop;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A private Dovecot 2.3 on a free loopback port, where any user has {@link #PASSWORD}. */
public final class Dovecot implements AutoCloseable {
  public static final String PASSWORD = "secret";

  private static final String CONFIG =
      """
      base_dir = @DIR@/run
      state_dir = @DIR@/state
      log_path = @DIR@/log
      listen = 127.0.0.1
      protocols = imap
      ssl = no
      auth_failure_delay = 0
      first_valid_uid = 1
      first_valid_gid = 0
      mail_location = maildir:~/Maildir
      mail_max_userip_connections = 100
      userdb {
        driver = static
        args = uid=@USER@ gid=@GROUP@ home=@DIR@/home/%u
      }
      service anvil {
        chroot =
        unix_listener anvil-auth-penalty {
          mode = 0
        }
      }
      service imap-login {
        chroot =
        inet_listener imap {
          port = @PORT@
        }
        inet_listener imaps {
          port = 0
        }
      }
      """;
  private static final String UNPRIVILEGED =
      """
      default_login_user = @USER@
      default_internal_user = @USER@
      default_internal_group = @GROUP@
      """;
  private static final String PASSWORDS =
      """
      passdb {
        driver = static
        args = password=%s
      }
      """
          .formatted(PASSWORD);

  private final Path directory;
  private final int port;
  private final Process process;

  /**
   * Starts a server, and returns when it listens.
   *
   * @param settings lines of dovecot.conf that add to or override the defaults
   */
  public static Dovecot start(String... settings) throws IOException, InterruptedException {
    var dovecot = new Dovecot(settings);
    dovecot.awaitListening();
    return dovecot;
  }

  private Dovecot(String... settings) throws IOException {
    // Not JUnit's directory: the path of a socket must be short, and open to Dovecot's users.
    directory = Files.createTempDirectory("dovecot");
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
    Path homes = Files.createDirectory(directory.resolve("home"));
    Files.setPosixFilePermissions(homes, PosixFilePermissions.fromString("rwxrwxrwx"));
    port = freePort();
    PosixFileAttributes me = Files.readAttributes(directory, PosixFileAttributes.class);
    boolean root = me.owner().getName().equals("root");
    String config =
        String.join("\n", CONFIG, root ? "" : UNPRIVILEGED, String.join("\n", settings), PASSWORDS)
            .replace("@DIR@", directory.toString())
            .replace("@PORT@", Integer.toString(port))
            .replace("@USER@", root ? "nobody" : me.owner().getName())
            .replace("@GROUP@", root ? "nogroup" : me.group().getName());
    Path file = Files.writeString(directory.resolve("dovecot.conf"), config);
    process =
        new ProcessBuilder("/usr/sbin/dovecot", "-F", "-c", file.toString())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("output").toFile())
            .start();
  }

  /** The settings for a quota on each account, such as {@code quota_rule = *:messages=5}. */
  public static String quota(String... rules) {
    return "mail_plugins = quota\nplugin {\nquota = maildir\n" + String.join("\n", rules) + "\n}";
  }

  public static int freePort() throws IOException {
    return Ports.free();
  }

  private void awaitListening() throws IOException, InterruptedException {
    for (int tries = 0; tries < 1000 && process.isAlive(); tries++) {
      try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        if (socket.getInputStream().read() >= 0) {
          return;
        }
      } catch (IOException e) {
        Thread.sleep(20);
      }
    }
    String output = Files.readString(directory.resolve("output"));
    close();
    throw new IOException("Dovecot did not start: " + output);
  }

  public int port() {
    return port;
  }

  /** The Unix socket of a service, such as lmtp. */
  public Path socket(String service) {
    return directory.resolve("run").resolve(service);
  }

  /** The user's whole account, as a location. */
  public String url(String user) {
    return "imap://" + user + "@127.0.0.1:" + port;
  }

  /** Where the user's mail lies; after writing there, call {@link #adopt}. */
  public Path maildir(String user) {
    return directory.resolve("home").resolve(user).resolve("Maildir");
  }

  /** Lets the server use what a test has written to the user's {@link #maildir}. */
  public void adopt(String user) throws IOException {
    if (Files.getOwner(directory).getName().equals("root")) {
      var nobody =
          directory.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody");
      for (Path path : deepestFirst(maildir(user).getParent())) {
        Files.setOwner(path, nobody);
      }
    }
  }

  /** Waits for the last session to end, since it may still write to its user's files. */
  public void awaitNoSession() throws InterruptedException {
    while (process
        .descendants()
        .anyMatch(child -> child.info().command().orElse("").endsWith("/imap"))) {
      Thread.sleep(10);
    }
  }

  public String log() throws IOException {
    return Files.readString(directory.resolve("log"));
  }

  @Override
  public void close() throws IOException {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
    ServerFiles.delete(directory);
  }

  private static List<Path> deepestFirst(Path top) throws IOException {
    try (Stream<Path> paths = Files.walk(top)) {
      return paths.sorted(Comparator.reverseOrder()).toList();
    }
  }
}
