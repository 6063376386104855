package dev.mailmend.job.state.changes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.mailmend.codec.CharsetAlternative;
import dev.mailmend.io.Failures;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Mending;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.mend.FieldBytes;
import dev.mailmend.mend.Finding;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.content.Fingerprint;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Appends to a change record. After a kill a message's lines may stand in it twice. Any thread may
 * call.
 */
public final class ChangeRecord implements Closeable {
  public static final int VERSION = 1;

  private static final String START = "{\"version\":";
  private static final JsonFactory JSON =
      new JsonFactoryBuilder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .rootValueSeparator("")
          .build();

  /** The members of a line, whose names are encoded once. */
  private enum Member {
    FINGERPRINT,
    ORIGINAL_FINGERPRINT,
    SIZE,
    PART,
    FIELD,
    DETAIL,
    CHARSET,
    OFFSET,
    CONFIDENCE,
    READS,
    VERSION,
    FOLDER,
    MESSAGE,
    DEST_FOLDER,
    DEST_MESSAGE,
    IN_PLACE,
    NUMBER,
    CODE,
    MENDED,
    LAST,
    BEFORE,
    AFTER,
    ALTERNATIVES;

    @SuppressWarnings("ImmutableEnumChecker") // It only caches its encoded forms.
    final SerializedString key = new SerializedString(name().toLowerCase(Locale.ROOT));
  }

  private final Path file;
  private final FileChannel channel;
  private final JsonGenerator json;
  private final boolean inPlace;

  /** A field goes to the generator in pieces, so that a long one is never copied whole. */
  private final byte[] piece = new byte[4096];

  private boolean unsynced;

  /** How many lines of the message in hand are begun. The last is still open. */
  private long lines;

  private ChangeRecord(Path file, FileChannel channel, boolean inPlace) throws IOException {
    this.inPlace = inPlace;
    this.file = file;
    this.channel = channel;
    this.json =
        JSON.createGenerator(new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16));
  }

  public static ChangeRecord open(Path file) throws IOException {
    return open(file, false);
  }

  /** For a run that replaces each message, so that its changes add to those of earlier runs. */
  public static ChangeRecord openInPlace(Path file) throws IOException {
    return open(file, true);
  }

  private static ChangeRecord open(Path file, boolean inPlace) throws IOException {
    requireRecord(file);
    try {
      FileChannel channel = StateDirectory.openPrivate(file);
      channel.position(channel.size());
      ChangeRecord record = new ChangeRecord(file, channel, inPlace);
      if (record.endsInsideLine()) {
        record.json.writeRaw('\n');
      }
      return record;
    } catch (IOException e) {
      throw Failures.cannot("open the change record " + file, e);
    }
  }

  /** A mistyped name must not append JSON to someone's mail. */
  private static void requireRecord(Path file) throws IOException {
    if (Files.notExists(file)) {
      return;
    } else if (!Files.isRegularFile(file)) {
      throw StoreException.usage(
          "cannot use " + file + " as the change record: it must be a regular file, to be synced");
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(START.length()), ISO_8859_1);
      if (!START.startsWith(start.replaceFirst("(?s)\n.*", "")) || start.startsWith("\n")) {
        throw StoreException.usage(
            "cannot use " + file + " as the change record: it holds something else");
      }
    }
  }

  /**
   * Adds a message's findings.
   *
   * @param target the folder that it went to
   * @param targetId its id there
   */
  public void add(Mail original, Mending mending, Folder target, String targetId)
      throws IOException {
    if (!mending.hasFindings()) {
      return;
    }
    String fingerprint = mending.changed() ? mending.identity().fingerprint() : null;
    ChangeLine.Proof proof =
        mending.changedByUser()
            ? new ChangeLine.Proof(Fingerprint.of(mending.original()), mending.content().size())
            : null;
    synchronized (this) {
      try {
        mending.forEachFinding(
            finding -> {
              begin(original, target, targetId, finding.code().id(), finding.mended());
              write(fingerprint, proof, finding);
            });
        end(true);
      } catch (IOException e) {
        throw Failures.cannot("write the change record " + file, e);
      }
    }
  }

  /**
   * Adds the findings of a message that the gateway sent on as it came. The lines show what would
   * have changed, but have no fingerprint, so nothing is undone.
   */
  public synchronized void addWithheld(Mail original, Mending mending, @Nullable Finding reason)
      throws IOException {
    Mending.FindingVisitor line =
        finding -> {
          begin(original, original.folder(), "", finding.code().id(), false);
          write(null, null, finding);
        };
    try {
      if (reason != null) {
        line.accept(reason);
      }
      mending.forEachFinding(line);
      end(true);
    } catch (IOException e) {
      throw Failures.cannot("write the change record " + file, e);
    }
  }

  /** Adds the finding that a file is no mail, and was copied as it is. */
  public synchronized void addNotMail(Mail copied, Folder target, String targetId)
      throws IOException {
    try {
      begin(copied, target, targetId, "not-mail", false);
      end(true);
    } catch (IOException e) {
      throw Failures.cannot("write the change record " + file, e);
    }
  }

  /** Makes all that was added durable. */
  public synchronized void sync() throws IOException {
    if (unsynced) {
      try {
        json.flush();
        channel.force(false);
      } catch (IOException e) {
        throw Failures.cannot("write the change record " + file, e);
      }
      unsynced = false;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    try (channel) {
      sync();
    }
  }

  private void write(
      @Nullable String fingerprint, ChangeLine.@Nullable Proof proof, Finding finding)
      throws IOException {
    member(Member.FINGERPRINT).writeString(fingerprint);
    if (proof != null) {
      member(Member.ORIGINAL_FINGERPRINT).writeString(proof.originalFingerprint());
      member(Member.SIZE).writeNumber(proof.size());
    }
    member(Member.PART).writeString(finding.part());
    member(Member.FIELD).writeString(finding.field());
    member(Member.DETAIL).writeString(finding.detail());
    member(Member.CHARSET).writeString(finding.charset());
    if (finding.confidence().isPresent()) {
      writeGuess(finding);
    }
    member(Member.OFFSET).writeNumber(finding.offset());
    writeBytes(Member.BEFORE, finding.beforeView());
    writeBytes(Member.AFTER, finding.afterView());
  }

  private void writeGuess(Finding finding) throws IOException {
    member(Member.CONFIDENCE).writeNumber(finding.confidence().getAsDouble());
    member(Member.ALTERNATIVES).writeStartArray();
    for (CharsetAlternative alternative : finding.alternatives()) {
      json.writeStartObject();
      member(Member.CHARSET).writeString(alternative.charset());
      member(Member.READS).writeString(alternative.reads());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void begin(Mail mail, Folder target, String targetId, String code, boolean mended)
      throws IOException {
    if (lines > 0) {
      end(false);
    }
    unsynced = true;
    json.writeStartObject();
    member(Member.VERSION).writeNumber(VERSION);
    member(Member.FOLDER).writeString(mail.folder().name());
    member(Member.MESSAGE).writeString(mail.entry().id());
    member(Member.DEST_FOLDER).writeString(target.name());
    member(Member.DEST_MESSAGE).writeString(targetId);
    member(Member.IN_PLACE).writeBoolean(inPlace);
    member(Member.NUMBER).writeNumber(++lines);
    member(Member.CODE).writeString(code);
    member(Member.MENDED).writeBoolean(mended);
  }

  private void end(boolean last) throws IOException {
    lines = last ? 0 : lines;
    member(Member.LAST).writeBoolean(last);
    json.writeEndObject();
    json.writeRaw('\n');
  }

  /** One character for each byte: exact, and as readable as the header itself. */
  private void writeBytes(Member name, @Nullable FieldBytes bytes) throws IOException {
    member(name);
    if (bytes == null) {
      json.writeNull();
    } else {
      json.writeString(new Latin1Reader(bytes), bytes.length());
    }
  }

  /** Writes a member's name, and returns the generator for its value. */
  private JsonGenerator member(Member member) throws IOException {
    json.writeFieldName(member.key);
    return json;
  }

  private final class Latin1Reader extends Reader {
    private final FieldBytes bytes;
    private int position;

    Latin1Reader(FieldBytes bytes) {
      this.bytes = bytes;
    }

    @Override
    public int read(char[] into, int offset, int length) {
      int count = Math.min(Math.min(length, piece.length), bytes.length() - position);
      bytes.copyTo(position, piece, 0, count);
      for (int i = 0; i < count; i++) {
        into[offset + i] = (char) (piece[i] & 0xFF);
      }
      position += count;
      return count > 0 || length == 0 ? count : -1;
    }

    @Override
    public void close() {}
  }

  private boolean endsInsideLine() throws IOException {
    ByteBuffer last = ByteBuffer.allocate(1);
    return channel.size() > 0 && channel.read(last, channel.size() - 1) == 1 && last.get(0) != '\n';
  }
}
