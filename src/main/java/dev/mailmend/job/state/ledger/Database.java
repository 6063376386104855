package dev.mailmend.job.state.ledger;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.state.StateDirectory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * One SQLite file that this process alone holds. All threads share its one transaction, so each
 * statement must leave a state that is right to commit.
 */
public final class Database implements Closeable {
  /** Null for a temporary one. */
  private final @Nullable Path file;

  private final Connection connection;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  /** Reads the current row. */
  @FunctionalInterface
  public interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** Several statements. */
  @FunctionalInterface
  interface Statements {
    void run() throws IOException;
  }

  private Database(@Nullable Path file, Connection connection) {
    this.file = file;
    this.connection = connection;
  }

  /** One in a nameless file, which is gone when it is closed. */
  public static Database temporary() throws StoreException {
    NativeLibrary.load();
    try {
      SQLiteConfig config = new SQLiteConfig();
      config.setGetGeneratedKeys(false);
      Connection connection = config.createConnection("jdbc:sqlite:file:");
      connection.setAutoCommit(false);
      return new Database(null, connection);
    } catch (SQLException e) {
      throw failure(null, e);
    }
  }

  public static Database open(Path file) throws IOException {
    NativeLibrary.load();
    if (Files.notExists(file)) {
      StateDirectory.openPrivate(file).close(); // SQLite gives its log the mode of this file.
    }
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout(0);
    config.setGetGeneratedKeys(false);
    Connection connection = null;
    try {
      connection = config.createConnection("jdbc:sqlite:" + file.toAbsolutePath().toUri());
      try (Statement statement = connection.createStatement()) {
        // Exclusive locking keeps a second run out until this one ends or dies.
        for (String pragma :
            List.of("locking_mode = EXCLUSIVE", "journal_mode = WAL", "synchronous = FULL")) {
          statement.execute("PRAGMA " + pragma);
        }
      }
      connection.setAutoCommit(false);
      return new Database(file, connection);
    } catch (SQLException e) {
      closeAfter(e, connection);
      throw failure(file, e);
    }
  }

  public synchronized int update(String sql, @Nullable Object... values) throws StoreException {
    try {
      return prepare(sql, values).executeUpdate();
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  /** The first row of the result. */
  public synchronized <T> Optional<T> query(String sql, Row<T> reader, @Nullable Object... values)
      throws StoreException {
    try (ResultSet rows = prepare(sql, values).executeQuery()) {
      return rows.next() ? Optional.of(reader.read(rows)) : Optional.empty();
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  /** Every row of a result that is known to be short. */
  synchronized <T> List<T> list(String sql, Row<T> reader, @Nullable Object... values)
      throws StoreException {
    try (ResultSet rows = prepare(sql, values).executeQuery()) {
      List<T> all = new ArrayList<>();
      while (rows.next()) {
        all.add(reader.read(rows));
      }
      return all;
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  /**
   * Shows the rows of a long result one by one, so that the visitor may use the database too.
   *
   * @param next selects the one row after the rowid {@code ?}, with its rowid as the first column
   */
  public <T> void forEach(String next, Row<T> reader, IoConsumer<T> visitor) throws IOException {
    Row<Map.Entry<Long, T>> numbered = row -> Map.entry(row.getLong(1), reader.read(row));
    Optional<Map.Entry<Long, T>> row = query(next, numbered, 0);
    while (row.isPresent()) {
      visitor.accept(row.get().getValue());
      row = query(next, numbered, row.get().getKey());
    }
  }

  /** Shows the rows of a long result to a visitor that does not use the database. */
  public synchronized <T> void forAll(
      String sql, Row<T> reader, IoConsumer<T> visitor, Object... values) throws IOException {
    try (ResultSet rows = prepare(sql, values).executeQuery()) {
      while (rows.next()) {
        visitor.accept(reader.read(rows));
      }
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  /** Runs statements of which no other thread may commit only a part. */
  synchronized void atomically(Statements steps) throws IOException {
    update("SAVEPOINT steps");
    try {
      steps.run();
    } catch (IOException | RuntimeException | Error e) {
      undo(e);
      throw e;
    }
    update("RELEASE steps");
  }

  private void undo(Throwable failure) {
    try {
      update("ROLLBACK TO steps");
      update("RELEASE steps");
    } catch (StoreException e) {
      failure.addSuppressed(e);
    }
  }

  public boolean exists(String sql, Object... values) throws StoreException {
    return query(sql, row -> true, values).isPresent();
  }

  /** The number that a statement selects. */
  long count(String sql, Object... values) throws StoreException {
    return query(sql, row -> row.getLong(1), values).orElse(0L);
  }

  public synchronized void commit() throws StoreException {
    try {
      connection.commit();
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  /** Drops what is not committed. */
  @Override
  public synchronized void close() throws StoreException {
    try {
      connection.close();
    } catch (SQLException e) {
      throw failure(file, e);
    }
  }

  private PreparedStatement prepare(String sql, @Nullable Object[] values) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private static void closeAfter(SQLException failure, @Nullable Connection connection) {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      failure.addSuppressed(e);
    }
  }

  private static StoreException failure(@Nullable Path file, SQLException e) {
    if (file == null) {
      return new StoreException(
          StoreException.Kind.IO,
          "cannot use a temporary database: "
              + e.getMessage()
              + "; set TMPDIR to a directory with room",
          e);
    }
    SQLiteErrorCode code = SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xff);
    if (code == SQLiteErrorCode.SQLITE_BUSY) {
      return new StoreException(
          StoreException.Kind.TEMPORARY,
          "another run is using the ledger " + file + "; wait until it ends",
          e);
    }
    String reason =
        switch (code) {
          case SQLITE_NOTADB, SQLITE_CORRUPT ->
              "it is damaged; delete it, and the next run compares with the destination instead";
          case SQLITE_FULL -> "no space left on device";
          case SQLITE_IOERR -> "the disk is full or failing";
          case SQLITE_CANTOPEN, SQLITE_READONLY, SQLITE_PERM ->
              "it cannot be written; check its owner, or give --state DIR";
          default -> e.getCause() == null ? e.getMessage() : e.getCause().getMessage();
        };
    return new StoreException(
        StoreException.Kind.IO, "cannot use the ledger " + file + ": " + reason, e);
  }
}
