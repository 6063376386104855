package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.io.ByteSearch;
import dev.mailmend.io.ChunkInputStream;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.Content;
import dev.mailmend.store.Flags;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.disk.HeaderShape;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.disk.TextForm;
import dev.mailmend.store.status.FlagRecord;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one file turned out to hold. */
sealed interface EmlFile {
  /**
   * A message.
   *
   * @param arrival where the file tells it
   * @param notice what the user should know of it
   * @param loss what is missing of it, and what to do about that
   */
  record Message(
      Content content,
      Wrapping wrapping,
      Flags flags,
      @Nullable Instant arrival,
      @Nullable String notice,
      @Nullable String loss)
      implements EmlFile {

    Message joined(Content whole, @Nullable String stillLost) {
      return new Message(whole, wrapping, flags, arrival, notice, stillLost);
    }
  }

  /** A file that holds no message, with the reason for that judgement. */
  record Other(String reason) implements EmlFile {}

  /** Takes the file's message out of its wrapping. */
  static EmlFile parse(String name, Content file) throws IOException {
    byte[] head = StreamedContent.head(file);
    if (FileSignatures.isGzip(head)) {
      return parseGzip(name, file);
    }
    String extension = FileNames.extension(name);
    Optional<String> kind =
        head.length == 0 ? Optional.of("it is empty") : FileSignatures.kind(head);
    if (kind.isPresent()) {
      return new Other(kind.get());
    }
    if (extension.equals(Emlx.EXTENSION) && Character.isDigit(head[0])) {
      return Emlx.parse(file, head);
    }
    TextForm form = TextForm.of(head);
    if (form == TextForm.PLAIN) {
      return unwrap(extension, file, head, form);
    }
    try {
      Content plain = StreamedContent.measure(() -> form.load(file.open()));
      return unwrap(extension, plain, StreamedContent.head(plain), form);
    } catch (CharacterCodingException e) {
      byte[] text =
          new String(head, Objects.requireNonNull(FileSignatures.utf16(head))).getBytes(UTF_8);
      if (HeaderShape.isMessage(text, FileSignatures.textStart(text), false)) {
        throw new CharConversionException(
            "its UTF-16 is damaged or cut off; repair it in an editor");
      }
      return new Other("it starts as UTF-16 but is not valid UTF-16 throughout");
    }
  }

  /** A range of the content. */
  static Content part(Content whole, int start, long end) throws IOException {
    byte[] bytes = whole.inMemory();
    if (start == 0 && end == whole.size()) {
      return whole;
    } else if (bytes != null) {
      return Content.of(Arrays.copyOfRange(bytes, start, (int) end));
    }
    return new StreamedContent(
        end - start,
        () -> {
          InputStream in = whole.open();
          in.skipNBytes(start);
          return new ChunkInputStream(in) {
            private long left = end - start;

            @Override
            protected byte @Nullable [] nextChunk() throws IOException {
              byte[] chunk = in.readNBytes((int) Math.min(CHUNK, left));
              left -= chunk.length;
              return chunk.length == 0 ? null : chunk;
            }
          };
        });
  }

  /** Only a message is unpacked to its end. */
  private static EmlFile parseGzip(String name, Content file) throws IOException {
    String inner = FileNames.extension(name).equals(".gz") ? FileNames.stem(name) : name;
    byte[] head;
    try (InputStream packed = file.open()) {
      head = FileSignatures.unpackedHead(packed);
    }
    EmlFile parsed =
        FileSignatures.isGzip(head)
            ? new Other("it is gzipped twice")
            : parse(inner, Content.of(head));
    if (parsed instanceof Message) {
      parsed = parse(inner, StreamedContent.measure(() -> Gzip.unpack(file.open())));
    }
    return parsed instanceof Message m
        ? new Message(m.content, m.wrapping.gzipped(), m.flags, m.arrival, m.notice, m.loss)
        : parsed;
  }

  private static EmlFile unwrap(String extension, Content plain, byte[] head, TextForm form)
      throws IOException {
    int start = FileSignatures.textStart(head);
    int lineEnd = ByteSearch.lineFeed(head, start, head.length) + 1;
    int unquoted = start < head.length && head[start] == '>' ? start + 1 : start;
    Instant arrival = null;
    if (lineEnd > 0 && FromLine.startsAt(head, unquoted)) {
      if (extension.equals(".mbox") || extension.equals(".mbx")) {
        return new Other("it is an mbox; give it as mbox:PATH");
      }
      int length = Math.min(lineEnd - start, FromLine.MAX_LENGTH);
      arrival = FromLine.anyTime(new String(head, start, length, ISO_8859_1));
      start = lineEnd;
    }
    boolean named = extension.equals(".eml") || extension.equals(Emlx.EXTENSION);
    if (!HeaderShape.isMessage(head, start, named || arrival != null)) {
      return new Other("it does not start with a mail header");
    }
    String notice = form.notice();
    if (notice == null && arrival != null && !named && FromLine.followsIn(head, start)) {
      notice = "it looks like an mbox of several messages but is read as one; try mbox:PATH";
    }
    Wrapping wrapping = Wrapping.text(form, Arrays.copyOf(head, start));
    Content message = part(plain, start, plain.size());
    Flags flags = FlagRecord.inFile(StreamedContent.head(message));
    return new Message(message, wrapping, flags, arrival, notice, null);
  }
}
