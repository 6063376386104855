package dev.mailmend.job.verify;

import dev.mailmend.io.IoConsumer;
import dev.mailmend.job.state.ledger.Database;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The messages of both sides and their pairs, on disk, so that memory stays flat. */
final class Inventory implements Closeable {
  private static final int MAX_TEXT = 300;

  /** Which table a message is in. */
  enum Side {
    SOURCE,
    DESTINATION
  }

  /**
   * One reading of a folder.
   *
   * @param place the mailbox, directory or file at the destination
   */
  record FolderReading(Side side, String place, Folder folder, String validity) {
    /** Folders that share a place have one listing of it. */
    String key() {
      return side == Side.SOURCE ? folder.key() : "";
    }
  }

  /**
   * A message as it goes into the inventory.
   *
   * @param mail false for a file that is no mail
   * @param original the source's outline before mending, if that changed it
   * @param leftUnmended whether the change record says that the run did not change it
   * @param decoded a copy's second digest, see {@link Outlining#ofCopy}
   * @param flags null if they are not compared
   */
  record Item(
      Entry entry,
      boolean mail,
      MessageOutline outline,
      @Nullable MessageOutline original,
      boolean leftUnmended,
      @Nullable String decoded,
      @Nullable Flags flags) {}

  /** Why two messages are a pair. */
  enum Match {
    /** The copy is the mended message, or undoing the change record gives the source. */
    EQUAL,
    /** The copy is the source as it is, and the change record agrees. */
    UNMENDED,
    /** The copy has the right content, but is marked deleted or its store frames it wrongly. */
    FLAWED,
    /** The copy has other content. */
    UNEQUAL
  }

  /**
   * One way to pair the messages that are still single: by equal keys, which are SQL. A null key
   * pairs nothing.
   */
  record Rule(String sourceKey, String destinationKey) {
    static Rule same(String... columns) {
      String key = String.join(" || ' ' || ", columns);
      return new Rule(key, key);
    }

    /** For those source messages alone that meet the condition. */
    Rule where(String condition) {
      return new Rule("CASE WHEN " + condition + " THEN " + sourceKey + " END", destinationKey);
    }

    /** For those messages alone, on either side, that are not marked deleted. */
    Rule live() {
      return new Rule(
          "CASE WHEN NOT deleted THEN " + sourceKey + " END",
          "CASE WHEN NOT deleted THEN " + destinationKey + " END");
    }
  }

  private final Database database = Database.temporary();
  private long rows;
  private int ranks;

  Inventory() throws IOException {
    for (Side side : Side.values()) {
      database.update(
          """
          CREATE TABLE %s (row INTEGER PRIMARY KEY, place, reading, validity, id, folder, mail, digest,
            original, header, body, message_id, date, gist, flags, arrival, subject, fields,
            unmended, decoded, deleted, open_end, nul, right_length)"""
              .formatted(side));
      database.update("CREATE INDEX %s_ids ON %1$s (place, validity, id)".formatted(side));
    }
    database.update("CREATE TABLE pairs (source INTEGER PRIMARY KEY, destination UNIQUE, kind)");
    database.update(
        "CREATE TABLE forms (copy INTEGER, rank INTEGER, form, PRIMARY KEY (rank, copy)) WITHOUT ROWID");
    database.update("CREATE TABLE faults (place, kind, folder, id, text)");
    database.update("CREATE INDEX faults_by_place ON faults (place)");
  }

  /**
   * @param earlierForms the digests of a copy with recorded changes undone, the likeliest first
   */
  synchronized void add(FolderReading reading, Item item, Collection<String> earlierForms)
      throws IOException {
    Entry entry = item.entry();
    MessageOutline outline = item.outline();
    MessageOutline original = item.original();
    Flags flags = item.flags();
    Instant arrival = entry.arrival();
    database.update(
        "INSERT INTO "
            + reading.side()
            + " VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
        ++rows,
        reading.place(),
        reading.key(),
        reading.validity(),
        entry.id(),
        reading.folder().name(),
        item.mail(),
        outline.digest(),
        original == null ? null : original.digest(),
        outline.header(),
        outline.body(),
        key(outline.value("Message-ID")),
        key(outline.value("Date")),
        outline.gist(),
        flags == null ? null : flags.toString(),
        arrival == null ? null : arrival.getEpochSecond(),
        shorten(outline.subject()),
        outline.fields().entrySet().stream()
            .map(field -> field.getKey() + " " + field.getValue())
            .collect(Collectors.joining(" ")),
        item.leftUnmended(),
        item.decoded(),
        flags != null && flags.has(Flags.DELETED),
        outline.traits().openEnd(),
        outline.traits().nul(),
        (original == null ? outline : original).traits().rightLength());
    int rank = 0;
    for (String form : earlierForms) {
      database.update("INSERT INTO forms VALUES (?, ?, ?)", rows, rank++, form);
    }
    ranks = Math.max(ranks, rank);
  }

  /** Keeps what went wrong while a place of the destination was listed. */
  void addFault(FolderReading reading, VerifyResult.Kind kind, String id, String text)
      throws IOException {
    database.update(
        "INSERT INTO faults VALUES (?, ?, ?, ?, ?)",
        reading.place(),
        kind.name(),
        reading.folder().name(),
        id,
        text);
  }

  /** Forgets the faults of a place, since its next listing meets those that remain. */
  void dropFaults(String place) throws IOException {
    database.update("DELETE FROM faults WHERE place = ?", place);
  }

  void forEachFault(IoConsumer<VerifyResult> visitor) throws IOException {
    database.forEach(
        "SELECT rowid, kind, folder, id, text FROM faults WHERE rowid > ? ORDER BY rowid LIMIT 1",
        row ->
            new VerifyResult(
                VerifyResult.Kind.valueOf(row.getString(2)),
                row.getString(3),
                row.getString(4),
                "",
                "",
                "",
                row.getString(5)),
        visitor);
  }

  /** How many of the source's messages have a copy that counts. */
  long verified() throws IOException {
    return database
        .query(
            "SELECT count(*) FROM pairs JOIN source ON row = pairs.source WHERE mail AND kind IN ('EQUAL', 'UNMENDED')",
            row -> row.getLong(1))
        .orElseThrow();
  }

  /** Lets a message be paired with a copy in any of the places that were listed. */
  void mergePlaces() throws IOException {
    for (Side side : Side.values()) {
      database.update("UPDATE " + side + " SET place = '' WHERE " + single(side));
    }
  }

  /** The most earlier forms that any copy has. */
  synchronized int ranks() {
    return ranks;
  }

  /** Forgets what an earlier reading of the folder gave under another validity. */
  void dropStale(FolderReading reading) throws IOException {
    database.update(
        "DELETE FROM " + reading.side() + " WHERE place = ? AND reading = ? AND validity <> ?",
        reading.place(),
        reading.key(),
        reading.validity());
  }

  /** Whether an earlier reading of the folder got as far as this message. */
  boolean has(FolderReading reading, String id) throws IOException {
    return database.exists(
        "SELECT 1 FROM "
            + reading.side()
            + " WHERE place = ? AND validity = ? AND id = ? AND reading = ?",
        reading.place(),
        reading.validity(),
        id,
        reading.key());
  }

  boolean anySingle(Side side, String condition) throws IOException {
    return database.exists(
        "SELECT 1 FROM " + side + " WHERE " + condition + " AND " + single(side));
  }

  /** Marks the pairs as flawed that meet a condition on {@code source} and {@code copy}. */
  void markFlawed(String condition) throws IOException {
    database.update(
        """
    UPDATE pairs SET kind = 'FLAWED' WHERE kind <> 'UNEQUAL' AND EXISTS (SELECT 1 FROM source, destination AS copy
      WHERE source.row = pairs.source AND copy.row = pairs.destination AND %s)"""
            .formatted(condition));
  }

  /** Pairs the first with the first and the second with the second, so that twins are counted. */
  void pair(Rule rule, Match match) throws IOException {
    database.update(
        """
        INSERT INTO pairs SELECT max(source), max(destination), ? FROM (
          SELECT *, row_number() OVER (PARTITION BY place, key, source IS NULL ORDER BY source, destination) AS twin
          FROM (SELECT row AS source, NULL AS destination, place, %s AS key FROM source WHERE %s
            UNION ALL SELECT NULL, row, place, %s FROM destination WHERE %s)
          WHERE key IS NOT NULL)
        GROUP BY place, key, twin HAVING count(*) = 2"""
            .formatted(
                rule.sourceKey(),
                single(Side.SOURCE),
                rule.destinationKey(),
                single(Side.DESTINATION)),
        match.name());
  }

  void forEachSingle(Side side, IoConsumer<ListedMessage> visitor) throws IOException {
    forEach(side, single(side), visitor);
  }

  /** The source's messages that have a partner for this reason. */
  void forEachPaired(Match match, IoConsumer<ListedMessage> visitor) throws IOException {
    forEach(
        Side.SOURCE,
        "(SELECT kind = '" + match + "' FROM pairs WHERE pairs.source = row)",
        visitor);
  }

  /** The source's messages whose equal partner has other flags, another arrival time or no NUL. */
  void forEachAltered(IoConsumer<ListedMessage> visitor) throws IOException {
    forEach(
        Side.SOURCE,
        """
        (SELECT kind IN ('EQUAL', 'UNMENDED') AND (copy.flags <> source.flags OR copy.arrival <> source.arrival
            OR (source.nul AND NOT copy.nul))
          FROM pairs JOIN destination AS copy ON copy.row = pairs.destination
          WHERE pairs.source = source.row)""",
        visitor);
  }

  ListedMessage partner(ListedMessage message) throws IOException {
    return database
        .query(
            "SELECT * FROM destination WHERE row = (SELECT destination FROM pairs WHERE source = ?)",
            ListedMessage::read,
            message.row())
        .orElseThrow();
  }

  @Override
  public void close() throws IOException {
    database.close();
  }

  private void forEach(Side side, String condition, IoConsumer<ListedMessage> visitor)
      throws IOException {
    String next =
        "SELECT * FROM " + side + " WHERE row > ? AND " + condition + " ORDER BY row LIMIT 1";
    database.forEach(next, ListedMessage::read, visitor);
  }

  private static String single(Side side) {
    return "NOT EXISTS (SELECT 1 FROM pairs WHERE pairs." + side + " = +row)";
  }

  private static @Nullable String key(String value) {
    return value.isEmpty() ? null : shorten(value);
  }

  private static String shorten(String text) {
    return text.substring(0, Math.min(text.length(), MAX_TEXT));
  }
}
