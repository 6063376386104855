package dev.mailmend.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.cli.Cli;
import dev.mailmend.interop.Dovecot;
import dev.mailmend.store.content.Digests;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.smtp.RecordingServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/**
 * A job as release a6dff3e left it, unpacked to where that release would have had it. The script
 * {@code releases/make.py} among the test resources made the files, and says how.
 */
final class GoldenJob implements AutoCloseable {
  /** The messages of each job's source; the two with number 2 are twins. */
  static final List<Integer> ALL = List.of(1, 2, 2, 3, 4, 5, 6, 7);

  private static final String RECIPIENT = "b@example.org";
  private static final AtomicInteger ACCOUNTS = new AtomicInteger();

  private final Path dir;
  private final Dovecot dovecot;
  private final RecordingServer smtp = new RecordingServer();
  private final String account = "job" + ACCOUNTS.incrementAndGet() + "-";
  private final Side source;
  private final Side dest;
  private final Path state;

  private record Side(String kind, String location, GoldenStore store) {}

  /**
   * @param name the kinds of source and destination, such as {@code killed-mbox-imap}
   * @param dovecot null if neither is IMAP
   */
  GoldenJob(String name, Path dir, Dovecot dovecot) throws IOException, SQLException {
    this.dir = dir.toRealPath();
    this.dovecot = dovecot;
    String[] kinds = name.replace("killed-", "").split("-", -1);
    source = side(kinds[0], "source");
    dest = side(kinds[1], "dest");
    Path unpacked = this.dir.resolve("unpacked");
    unpack(name + "/source/", source.store().top());
    unpack(name + "/dest/", dest.store().top());
    unpack(name + "/state/", unpacked);
    state = relocate(unpacked, name.startsWith("killed-"));
  }

  GoldenStore source() {
    return source.store();
  }

  GoldenStore dest() {
    return dest.store();
  }

  Path ledger() {
    return state.resolve("ledger.db");
  }

  Path changes() {
    return state.resolve("changes.jsonl");
  }

  boolean readsServer() {
    return source.kind().equals("imap");
  }

  boolean sends() {
    return dest.kind().equals("smtp");
  }

  /** The numbers of the messages at the destination, or of all that were ever sent to it. */
  List<Integer> arrived() throws IOException {
    Stream<String> sent = smtp.messages().stream().map(RecordingServer.Message::text);
    return Stream.concat(dest().numbers().stream(), GoldenStore.numbersIn(sent).stream())
        .sorted()
        .toList();
  }

  /** The arguments with which its user runs the job again. */
  Object[] command(Object... options) {
    List<Object> command = new ArrayList<>(List.of("run", source.location(), dest.location()));
    command.addAll(sends() ? List.of("--rcpt", RECIPIENT) : List.of());
    command.addAll(List.of(options));
    return command.toArray();
  }

  Cli.Result run(Object... options) throws IOException {
    return mailmend(command(options));
  }

  Cli.Result verify() throws IOException {
    return mailmend("verify", source.location(), dest.location());
  }

  /** Restores the destination into a new Maildir. */
  GoldenStore restore() throws IOException {
    Path restored = dir.resolve("restored");
    mailmend("restore", dest.location(), "maildir:" + restored, "--changes", changes()).expect(0);
    return new GoldenStore(Format.MAILDIR, restored);
  }

  @Override
  public void close() throws IOException {
    smtp.close();
  }

  private Cli.Result mailmend(Object... args) throws IOException {
    for (Side side : List.of(source, dest)) {
      if (side.kind().equals("imap")) {
        dovecot.adopt(side.store().top().getParent().getFileName().toString());
      }
    }
    return new Cli()
        .env("XDG_STATE_HOME", dir.resolve("xdg"))
        .env("MAILMEND_SOURCE_PASSWORD", Dovecot.PASSWORD)
        .env("MAILMEND_DEST_PASSWORD", Dovecot.PASSWORD)
        .run(args);
  }

  private Side side(String kind, String name) {
    Path top = dir.resolve(name);
    String user = account + name;
    return switch (kind) {
      case "imap" ->
          new Side(kind, dovecot.url(user), new GoldenStore(Format.MAILDIR, dovecot.maildir(user)));
      case "smtp" -> new Side(kind, smtp.url(), new GoldenStore(Format.EML, top));
      default ->
          new Side(
              kind,
              kind + ":" + top,
              new GoldenStore(Format.valueOf(kind.toUpperCase(Locale.ROOT)), top));
    };
  }

  private static void unpack(String prefix, Path top) throws IOException {
    var archive = GoldenJob.class.getResourceAsStream("/releases/a6dff3e.zip");
    try (var zip = new ZipInputStream(Objects.requireNonNull(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (entry.getName().startsWith(prefix)) {
          Path path = top.resolve(entry.getName().substring(prefix.length()));
          if (entry.isDirectory()) {
            Files.createDirectories(path);
          } else {
            Files.copy(zip, path);
            // The key of an eml file holds its time.
            Files.setLastModifiedTime(
                path, FileTime.from(entry.getTimeLocal().toInstant(ZoneOffset.UTC)));
          }
        }
      }
    }
  }

  /**
   * Puts today's places into the ledger, and the state where the release looked for it. A killed
   * job's files are copied while the ledger is open, so that its name is only in SQLite's log.
   */
  private Path relocate(Path unpacked, boolean killed) throws IOException, SQLException {
    try (Connection ledger = connect(unpacked.resolve("ledger.db"));
        PreparedStatement rename = ledger.prepareStatement("UPDATE targets SET job = ?")) {
      String job =
          ask(ledger, "SELECT job FROM targets")
              .replaceAll(" (source|dest) ", " " + account + "$1 ")
              .replace("@DIR@", dir.toString())
              .replace("@IMAP@", dovecot == null ? "" : Integer.toString(dovecot.port()))
              .replace("@SMTP@", Integer.toString(smtp.port()));
      rename.setString(1, job);
      rename.executeUpdate();
      if (!killed) {
        ask(ledger, "PRAGMA wal_checkpoint(TRUNCATE)");
      }
      Path standard = Files.createDirectories(standardState(job));
      for (String file : List.of("ledger.db", "changes.jsonl")) {
        Files.copy(unpacked.resolve(file), standard.resolve(file));
      }
      if (killed) {
        Files.copy(unpacked.resolve("ledger.db-wal"), standard.resolve("ledger.db-wal"));
      }
      return standard;
    }
  }

  /** The release's rule is repeated here, so that a change of today's rule shows. */
  private Path standardState(String job) {
    if (!sends() && !dest.kind().equals("imap")) {
      return dir.resolve("dest.mailmend");
    }
    String places = job.replace(" " + RECIPIENT, "").replace(" > ", "\n");
    String label = HexFormat.of().formatHex(Digests.sha256().digest(places.getBytes(UTF_8)), 0, 8);
    return dir.resolve("xdg/mailmend/" + (sends() ? "" : account + "dest@") + "127.0.0.1-" + label);
  }

  static Connection connect(Path ledger) throws SQLException {
    return DriverManager.getConnection("jdbc:sqlite:" + ledger);
  }

  /** The first value of the query's first row. */
  static String ask(Connection ledger, String query) throws SQLException {
    try (PreparedStatement statement = ledger.prepareStatement(query);
        ResultSet rows = statement.executeQuery()) {
      rows.next();
      return rows.getString(1);
    }
  }
}
