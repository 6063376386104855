package dev.mailmend.job.state.manifest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.io.ByteSearch;
import dev.mailmend.job.state.ledger.Database;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Mail;
import dev.mailmend.store.content.Digests;
import dev.mailmend.store.disk.StreamedContent;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One pass's view of the manifest's table. As in the ledger, each message claims one row of an
 * earlier pass by its key, so twins count twice and a rerun adds no row.
 */
final class ManifestRows implements FolderManifest {
  private static final String DELIVERED = "delivered";
  private static final String ALREADY_THERE = "already there";
  private static final String UNFINISHED = "unfinished";
  private static final String ARRIVED = "result IN ('" + DELIVERED + "', '" + ALREADY_THERE + "')";
  private static final int LONGEST_FIELD = 8000;

  private final Database database;
  private final long folder;
  private final long pass;
  private final String target;

  ManifestRows(Database database, long folder, long pass, String target) {
    this.database = database;
    this.folder = folder;
    this.pass = pass;
    this.target = target;
  }

  @Override
  public void delivered(Mail original, Content copy, String copyId) throws IOException {
    write(row(original.entry(), ""), DELIVERED, original, copy, copyId);
  }

  @Override
  public void replaced(Mail original, Content copy, String copyId) throws IOException {
    if (copy == original.content()) {
      adopted(original, copy, copyId);
    } else {
      write(row(original.entry(), ""), UNFINISHED, original, copy, copyId);
    }
  }

  /** The row of the run that wrote the copy says more than a later run can. */
  @Override
  public void adopted(Mail original, @Nullable Content copy, String copyId) throws IOException {
    long row = row(original.entry(), copyId);
    if (!database.exists("SELECT 1 FROM messages WHERE rowid = ? AND result = ?", row, DELIVERED)) {
      write(row, ALREADY_THERE, original, copy, copyId);
    }
  }

  @Override
  public void alreadyThere(Entry entry, String copyId) throws IOException {
    long row = row(entry, copyId);
    database.update(
        "UPDATE messages SET result = ?, dest_folder = ?, dest_message = ? WHERE rowid = ? AND NOT "
            + ARRIVED,
        ALREADY_THERE,
        target,
        copyId,
        row);
  }

  @Override
  public boolean awaits(Entry entry) throws IOException {
    return database.exists(
        "SELECT 1 FROM messages WHERE folder = ? AND key = ? AND pass = ? AND message = ? AND sha256_before IS NULL AND "
            + ARRIVED,
        folder,
        entry.key(),
        pass,
        entry.id());
  }

  @Override
  public void describe(Mail original) throws IOException {
    if (awaits(original.entry())) {
      describe(row(original.entry(), ""), original.content(), null);
    }
  }

  @Override
  public void leftOut(Entry entry) throws IOException {
    notArrived(row(entry, ""), "left out");
  }

  @Override
  public void setAside(Mail original) throws IOException {
    long row = row(original.entry(), "");
    if (notArrived(row, "set aside")) {
      describe(row, original.content(), null);
    }
  }

  @Override
  public void unreadable(String id) throws IOException {
    long row = row(new Entry(id, "?" + id, 0, Flags.NONE, null), "");
    database.update("UPDATE messages SET result = 'unreadable', size = NULL WHERE rowid = ?", row);
  }

  @Override
  public void sync() throws IOException {
    database.commit();
  }

  /** What has arrived stays on record when the source has lost it. */
  @Override
  public void finish() throws IOException {
    database.update(
        "UPDATE messages SET result = ? WHERE folder = ? AND pass = ? AND result = ?",
        DELIVERED,
        folder,
        pass,
        UNFINISHED);
    database.update(
        "DELETE FROM messages WHERE folder = ? AND pass < ? AND NOT " + ARRIVED, folder, pass);
    sync();
  }

  private boolean notArrived(long row, String result) throws IOException {
    return database.update(
            "UPDATE messages SET result = ? WHERE rowid = ? AND NOT " + ARRIVED, result, row)
        > 0;
  }

  private void write(long row, String result, Mail original, @Nullable Content copy, String copyId)
      throws IOException {
    describe(row, original.content(), copy);
    database.update(
        "UPDATE messages SET result = ?, dest_folder = ?, dest_message = ? WHERE rowid = ?",
        result,
        target,
        copyId,
        row);
  }

  /** The text comes from the copy where there is one, since mending knows the charset best. */
  private void describe(long row, Content original, @Nullable Content copy) throws IOException {
    String header = header(copy == null ? original : copy);
    String before = sha256(original);
    database.update(
        """
        UPDATE messages SET message_id = ?, date = ?, "from" = ?, subject = ?, size = ?, sha256_before = ?,
          sha256_after = ? WHERE rowid = ?""",
        field(header, "Message-ID"),
        field(header, "Date"),
        field(header, "From"),
        field(header, "Subject"),
        original.size(),
        before,
        copy == null ? null : copy == original ? before : sha256(copy),
        row);
  }

  /**
   * The message's row: that of this pass, else an earlier one's, else a new one.
   *
   * @param copyId finds the row of a message whose key has changed, unless it is empty
   */
  private synchronized long row(Entry entry, String copyId) throws IOException {
    Optional<Long> row = first("key = ?3 AND pass = ?2 AND message = ?4", entry.key(), entry.id());
    if (row.isPresent()) {
      return row.get();
    }
    row = first("key = ?3 AND pass < ?2 AND message = ?4", entry.key(), entry.id());
    if (row.isEmpty()) {
      row = first("key = ?3 AND pass < ?2", entry.key());
    }
    if (row.isEmpty() && !copyId.isEmpty()) {
      row = first("dest_message = ?3 AND pass < ?2", copyId);
    }
    return database
        .query(
            """
        INSERT INTO messages (rowid, folder, key, pass, message, size) VALUES (?, ?, ?, ?, ?, ?)
        ON CONFLICT DO UPDATE SET key = excluded.key, pass = excluded.pass, message = excluded.message
        RETURNING rowid""",
            found -> found.getLong(1),
            row.orElse(null),
            folder,
            entry.key(),
            pass,
            entry.id(),
            entry.size())
        .orElseThrow();
  }

  private Optional<Long> first(String condition, Object... values) throws IOException {
    Object[] all = new Object[2 + values.length];
    all[0] = folder;
    all[1] = pass;
    System.arraycopy(values, 0, all, 2, values.length);
    return database.query(
        "SELECT rowid FROM messages WHERE folder = ?1 AND " + condition + " LIMIT 1",
        row -> row.getLong(1),
        all);
  }

  /** The header, with each field on one line between line feeds. */
  private static String header(Content message) throws IOException {
    byte[] head = StreamedContent.head(message);
    int end = 0;
    while (end < head.length && head[end] != '\n' && head[end] != '\r') {
      end = ByteSearch.nextLine(head, end);
    }
    return "\n"
        + new String(head, 0, end, ISO_8859_1)
            .replace("\r", "")
            .replace("\n ", " ")
            .replace("\n\t", " ")
        + "\n";
  }

  private static String field(String header, String name) {
    for (int line = 1; line < header.length(); line = header.indexOf('\n', line) + 1) {
      if (header.regionMatches(true, line, name + ":", 0, name.length() + 1)) {
        int end = Math.min(header.indexOf('\n', line), line + LONGEST_FIELD);
        byte[] value = header.substring(line + name.length() + 1, end).getBytes(ISO_8859_1);
        return HeaderDecoder.standard().decodeValue(FieldClass.of(name), value).strip();
      }
    }
    return "";
  }

  private static String sha256(Content message) throws IOException {
    MessageDigest digest = Digests.sha256();
    message.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    return HexFormat.of().formatHex(digest.digest());
  }
}
