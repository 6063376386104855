package dev.mailmend.job.state.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.Flags;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The writes to one target that were announced and are not known to have ended. An intent stands
 * for a whole group. If its pass breaks off, it becomes a doubt for each message, by which a survey
 * tells the job's own copies from other mail.
 */
public final class Intents {
  /** Stands for the intent of rows that needed no write. */
  public static final long NONE = 0;

  private static final String SAME_MESSAGE =
      """
      rowid IN (SELECT rowid FROM doubts WHERE target = ?1 AND content = ?%d
        UNION ALL SELECT rowid FROM doubts WHERE target = ?1 AND copy = ?%d)""";

  private final Database database;
  private final long target;

  /** A message that is about to be written. */
  public record Message(ContentId content, ContentId copy, Flags flags) {}

  private record Intent(long id, long folder, long time, ByteBuffer messages) {}

  Intents(Database database, long target) {
    this.database = database;
    this.target = target;
  }

  /** Durably announces a write, and returns its number. */
  public long announce(FolderLedger folder, List<Message> messages) throws IOException {
    List<byte[]> flags =
        messages.stream().map(message -> message.flags().toString().getBytes(UTF_8)).toList();
    ByteBuffer bytes =
        ByteBuffer.allocate(
            flags.stream()
                .mapToInt(text -> 2 * ContentId.BYTES + Integer.BYTES + text.length)
                .sum());
    boolean anyDoubts = database.exists("SELECT 1 FROM doubts WHERE target = ?", target);
    for (int i = 0; i < messages.size(); i++) {
      Message message = messages.get(i);
      if (anyDoubts) {
        // Only a message that is sent again can leave a surplus copy.
        database.update(
            "UPDATE doubts SET resent = 1 WHERE " + SAME_MESSAGE.formatted(2, 3),
            target,
            message.content().bytes(),
            message.copy().bytes());
      }
      message.content().writeTo(bytes);
      message.copy().writeTo(bytes);
      bytes.putInt(flags.get(i).length).put(flags.get(i));
    }
    long id =
        database
            .query(
                "INSERT INTO intents (target, folder, time, messages) VALUES (?, ?, ?, ?) RETURNING id",
                row -> row.getLong(1),
                target,
                folder.id(),
                System.currentTimeMillis(),
                bytes.array())
            .orElseThrow();
    database.commit();
    return id;
  }

  /** Whether the target may hold, or yet get, mail of this job that has no row. */
  public boolean anyOpen() throws IOException {
    return database.exists(
        "SELECT 1 FROM intents WHERE target = ?1 UNION ALL SELECT 1 FROM doubts WHERE target = ?1",
        target);
  }

  void fulfil(long intent) throws IOException {
    database.update("DELETE FROM intents WHERE id = ?", intent);
  }

  /** Turns what passes that broke off had announced into doubts. */
  void doubtAll() throws IOException {
    List<Intent> open =
        database.list(
            "SELECT id, folder, time, messages FROM intents WHERE target = ?",
            row ->
                new Intent(
                    row.getLong(1),
                    row.getLong(2),
                    row.getLong(3),
                    ByteBuffer.wrap(row.getBytes(4))),
            target);
    for (Intent intent : open) {
      ByteBuffer messages = intent.messages();
      while (messages.hasRemaining()) {
        ContentId content = ContentId.read(messages);
        ContentId copy = ContentId.read(messages);
        byte[] flags = new byte[messages.getInt()];
        messages.get(flags);
        database.update(
            "INSERT INTO doubts VALUES (?1, ?2, ?3, ?4, ?5, ?6, EXISTS (SELECT 1 FROM doubts WHERE resent AND "
                + SAME_MESSAGE.formatted(4, 5)
                + "))",
            target,
            intent.folder(),
            intent.time(),
            content.bytes(),
            copy.bytes(),
            new String(flags, UTF_8));
      }
      fulfil(intent.id());
    }
  }
}
