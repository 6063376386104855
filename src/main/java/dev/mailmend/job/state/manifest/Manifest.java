package dev.mailmend.job.state.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.UserPaths;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.job.state.ledger.Database;
import dev.mailmend.store.Folder;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A job's manifest. Its rows are kept in the state directory, where they outlast a kill, and the
 * CSV file is written from them at the end of each run.
 */
public final class Manifest implements Closeable {
  private static final List<String> COLUMNS =
      List.of(
          "folder",
          "message",
          "dest_folder",
          "dest_message",
          "message_id",
          "date",
          "from",
          "subject",
          "size",
          "sha256_before",
          "sha256_after",
          "result");
  private static final String HEADER = String.join(",", COLUMNS);
  private static final List<String> SCHEMA =
      List.of(
          """
          CREATE TABLE IF NOT EXISTS folders (id INTEGER PRIMARY KEY, job TEXT, key TEXT, name TEXT,
            pass INTEGER DEFAULT 1, UNIQUE (job, key))""",
          """
          CREATE TABLE IF NOT EXISTS messages (id INTEGER PRIMARY KEY, folder INTEGER, key TEXT, pass INTEGER,
            message TEXT, dest_folder TEXT, dest_message TEXT, message_id TEXT, date TEXT, "from" TEXT,
            subject TEXT, size INTEGER, sha256_before TEXT, sha256_after TEXT,
            result TEXT DEFAULT 'unfinished')""",
          "CREATE INDEX IF NOT EXISTS by_key ON messages (folder, key, pass, message)",
          "CREATE INDEX IF NOT EXISTS by_copy ON messages (folder, dest_message, pass)");

  private static final String ROWS =
      """
      SELECT f.name AS folder, m.* FROM messages m JOIN folders f ON f.id = m.folder WHERE f.job = ?
      ORDER BY f.name, f.id, length(m.message), m.message, m.id""";

  private final Path file;
  private final Path draft;
  private final StateDirectory state;
  private final String job;
  private @Nullable Database database;

  /**
   * Makes sure that the file can be written, so that no job runs for hours in vain.
   *
   * @param job tells apart the jobs that share the state directory
   */
  public Manifest(Path path, StateDirectory state, String job) throws IOException {
    this.state = state;
    this.job = job;
    try {
      this.file = UserPaths.real(path);
      this.draft = FileNames.companion(file, "new");
      requireReplaceable();
      openDraft().close();
      Files.delete(draft);
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  /** Begins a pass over a folder. The state directory must exist by now. */
  public synchronized FolderManifest open(Folder source, Folder target) throws IOException {
    if (database == null) {
      database = Database.open(state.manifest());
      for (String statement : SCHEMA) {
        database.update(statement);
      }
    }
    Database rows = database;
    return rows.query(
            """
            INSERT INTO folders (job, key, name) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET pass = pass + 1
            RETURNING id, pass""",
            row -> new ManifestRows(rows, row.getLong(1), row.getLong(2), target.name()),
            job,
            source.key(),
            source.name())
        .orElseThrow();
  }

  /** Writes the file, unless the job never got to a folder. */
  @Override
  public synchronized void close() throws IOException {
    if (database == null) {
      return;
    }
    try (Database rows = database) {
      database = null;
      rows.commit();
      try (FileChannel channel = openDraft()) {
        Writer out = new BufferedWriter(Channels.newWriter(channel, UTF_8));
        // Excel takes a file without the byte-order mark for a legacy charset.
        out.write("\uFEFF" + HEADER + "\r\n");
        rows.forAll(ROWS, Manifest::line, out::write, job);
        out.flush();
        channel.force(false);
      }
      requireReplaceable();
      Files.move(draft, file, ATOMIC_MOVE);
    } catch (IOException e) {
      throw failure(file, e);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** One record as RFC 4180 has it. */
  private static String line(ResultSet row) throws SQLException {
    StringJoiner line = new StringJoiner(",", "", "\r\n");
    for (String column : COLUMNS) {
      String cell = Printable.cell(Objects.requireNonNullElse(row.getString(column), ""));
      boolean quoted = cell.contains(",") || cell.contains("\"") || cell.contains(";");
      line.add(quoted ? '"' + cell.replace("\"", "\"\"") + '"' : cell);
    }
    return line.toString();
  }

  private FileChannel openDraft() throws IOException {
    Files.deleteIfExists(draft);
    return Durable.open(draft, CREATE_NEW, WRITE);
  }

  /** A mistyped name must not cost mail or a job list. */
  private void requireReplaceable() throws IOException {
    if (Files.notExists(file)) {
      return;
    } else if (Files.isRegularFile(file)) {
      try (InputStream in = Files.newInputStream(file)) {
        String start = new String(in.readNBytes(2 * HEADER.length()), UTF_8);
        if (start.isEmpty() || start.contains(HEADER)) {
          return;
        }
      }
    }
    throw StoreException.usage(
        "cannot write the manifest "
            + file
            + ": it exists and is no manifest; choose another name");
  }

  private static StoreException failure(Path path, IOException cause) {
    return cause instanceof StoreException known
        ? known
        : DiskErrors.cannot("write the manifest", path, cause);
  }
}
