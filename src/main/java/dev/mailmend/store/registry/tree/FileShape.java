package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.mailmend.io.container.TarContainer;
import dev.mailmend.io.container.ZipContainer;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.mbox.MboxFolder;
import dev.mailmend.store.mbox.format.MboxFiles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * What a file is, as far as its own name and bytes tell.
 *
 * @param reason why it is not read, for the last two kinds
 */
record FileShape(Kind kind, String reason) {
  private static final Set<String> MAIL_EXTENSIONS = Set.of("", ".eml", ".mbox", ".mbx");
  private static final Pattern ANOTHER_ENTRY = Pattern.compile("[\n\r]From ");
  private static final Pattern MAIL_FIELDS =
      Pattern.compile("(?im)(?:^|\0)(?:Message-ID|Received|Return-Path|From): .{0,200}@");

  /** The field that each Outlook message has, as an OLE file spells it. */
  private static final Pattern OUTLOOK_FIELD =
      Pattern.compile(Pattern.quote(new String("__substg1.0_".getBytes(UTF_16LE), ISO_8859_1)));

  /** The kinds of file, with those of mail first. */
  enum Kind {
    MESSAGE,
    /** A message under a From_ line, or an mbox of one message: the two look the same. */
    ONE_ENTRY,
    /** The same, with more lines that may be separators. */
    ENTRIES,
    /** A message followed by entries, or an mbox that has lost its first line. */
    HEADLESS,
    MBOX,
    EMPTY,
    ZIP,
    TAR,
    TGZ,
    /** It holds mail, or may, and cannot be read. */
    UNREAD_MAIL,
    OTHER
  }

  static FileShape other(String reason) {
    return new FileShape(Kind.OTHER, reason);
  }

  static FileShape unreadMail(String reason) {
    return new FileShape(Kind.UNREAD_MAIL, reason);
  }

  private static FileShape container(Kind kind) {
    return new FileShape(
        kind, "it is a " + (kind == Kind.ZIP ? "zip" : "tar") + " file without mail");
  }

  static FileShape damaged(String cause) {
    return unreadMail("it is damaged (" + cause + "); get another copy");
  }

  /** Whether it holds mail that can be read. */
  boolean isMail() {
    return kind.compareTo(Kind.MBOX) <= 0;
  }

  boolean isContainer() {
    return kind == Kind.ZIP || kind == Kind.TAR || kind == Kind.TGZ;
  }

  /**
   * Reads the file once, no further than it must, and closes it.
   *
   * @param checked whether damage shows at the stream's end, as in a zip. A file of no known kind
   *     is then read to there, since it may be mail that damage has disguised.
   */
  static FileShape of(String name, InputStream file, boolean checked) throws IOException {
    TextChunks text = new TextChunks(file);
    boolean gzip = FileSignatures.isGzip(text.head);
    try (file;
        TextChunks plain = gzip ? text.unpacked() : text) {
      FileShape shape = of(gzip ? MboxFolder.withoutGzip(name) : name, plain, gzip);
      boolean unknown = shape.kind == Kind.EMPTY || shape.kind == Kind.OTHER;
      if (unknown && checked && FileSignatures.kind(plain.head).isEmpty()) {
        plain.drain();
      }
      return unknown && plain.damage != null ? damaged(plain.damage) : shape;
    }
  }

  private static FileShape of(String name, TextChunks text, boolean gzip) throws IOException {
    byte[] head = text.head;
    String extension = FileNames.extension(name);
    boolean namedMbox = MboxFolder.isNamedSo(name) || (gzip && !extension.equals(".eml"));
    Optional<String> known = FileSignatures.kind(head);
    if (head.length == 0 && !extension.matches("\\.(emlx|zip|tar|tgz)")) {
      return new FileShape(Kind.EMPTY, "it is empty");
    } else if (TarContainer.startsAt(head)) {
      return container(gzip ? Kind.TGZ : Kind.TAR);
    } else if (ZipContainer.startsAt(head) && !gzip && !extension.equals(".olm")) {
      return container(Kind.ZIP);
    } else if (FromLine.startsText(head) && known.isEmpty()) {
      if (namedMbox) {
        return new FileShape(Kind.MBOX, "");
      }
      boolean more =
          FileSignatures.utf16(head) != null
              || text.has(ANOTHER_ENTRY, FileSignatures.textStart(head));
      return new FileShape(more ? Kind.ENTRIES : Kind.ONE_ENTRY, "");
    }
    Optional<String> noMessage = EmlFolder.whyNoMessage(name, head);
    if (known.isEmpty()
        && noMessage.isPresent()
        && extension.matches(gzip ? "\\.(tar|tgz)" : "\\.(tar|zip)")) {
      // Its start is damaged, but the rest may be sound.
      return container(extension.equals(".zip") ? Kind.ZIP : gzip ? Kind.TGZ : Kind.TAR);
    } else if (known.isEmpty()
        && !extension.equals(".emlx")
        && MboxFiles.hasDamagedStart(name, head)) {
      return new FileShape(namedMbox || noMessage.isPresent() ? Kind.MBOX : Kind.HEADLESS, "");
    } else if (noMessage.isEmpty()) {
      return new FileShape(Kind.MESSAGE, "");
    }
    boolean outlook = ForeignFormats.isOle(head) && text.has(OUTLOOK_FIELD, 0);
    // The name counts for nothing if the file is known to be something else, such as a resource
    // fork.
    boolean nameCounts = known.isEmpty() || ForeignFormats.isOle(head) || extension.equals(".olm");
    String advice = ForeignFormats.advice(outlook ? ".msg" : nameCounts ? extension : "", head);
    if (advice != null) {
      return unreadMail(advice);
    } else if (MboxFiles.whyNoMbox(Path.of(""), head).isEmpty()) {
      return new FileShape(Kind.EMPTY, "it is empty");
    } else if (known.isEmpty()
        && (MboxFolder.isNamedSo(name)
            || (MAIL_EXTENSIONS.contains(extension) && text.has(MAIL_FIELDS, 0)))) {
      return unreadMail(
          noMessage.get() + ", but seems to hold mail; repair its start in an editor");
    }
    return other(noMessage.get());
  }

  /** A stream that is searched a chunk at a time, and that simply ends where it is damaged. */
  private static final class TextChunks implements Closeable {
    private static final int OVERLAP = 256;

    private final InputStream in;
    final byte[] head;
    @Nullable String damage;

    TextChunks(InputStream in) throws IOException {
      this.in = in;
      this.head = next();
    }

    TextChunks unpacked() throws IOException {
      InputStream packed = new SequenceInputStream(new ByteArrayInputStream(head), in);
      try {
        return new TextChunks(Gzip.unpack(packed));
      } catch (ZipException | EOFException e) {
        TextChunks nothing = new TextChunks(InputStream.nullInputStream());
        nothing.damage = DiskErrors.reason(e);
        return nothing;
      }
    }

    boolean has(Pattern pattern, int from) throws IOException {
      String text = new String(head, from, head.length - from, ISO_8859_1);
      while (!pattern.matcher(text).find()) {
        byte[] more = next();
        if (more.length == 0) {
          return false;
        }
        text = text.substring(Math.max(0, text.length() - OVERLAP)) + new String(more, ISO_8859_1);
      }
      return true;
    }

    void drain() throws IOException {
      while (next().length > 0) {
        // Only the checksum at the end matters.
      }
    }

    private byte[] next() throws IOException {
      ByteArrayOutputStream chunk = new ByteArrayOutputStream();
      byte[] buffer = new byte[8192];
      try {
        for (int count = 0; count >= 0 && damage == null; ) {
          chunk.write(buffer, 0, count);
          int room = Math.min(buffer.length, FileSignatures.HEAD - chunk.size());
          count = room == 0 ? -1 : in.read(buffer, 0, room);
        }
      } catch (ZipException | EOFException e) {
        damage = DiskErrors.reason(e);
      }
      return chunk.toByteArray();
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
