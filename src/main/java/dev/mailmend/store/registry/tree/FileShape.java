package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.mailmend.io.container.TarContainer;
import dev.mailmend.io.container.ZipContainer;
import dev.mailmend.io.file.Expansion;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.disk.FromLine;
import dev.mailmend.store.eml.EmlFolder;
import dev.mailmend.store.mbox.MboxFolder;
import dev.mailmend.store.mbox.format.MboxFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What a file is, as far as its own name and bytes tell.
 *
 * @param reason why it is not read, for the last two kinds
 */
record FileShape(Kind kind, String reason) {
  private static final Set<String> MAIL_EXTENSIONS = Set.of("", ".eml", ".mbox", ".mbx");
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
      if (shape.isMail() && plain.expandsExcessively()) {
        return unreadMail(Expansion.EXCESSIVE);
      }
      String damage = plain.damage();
      return unknown && damage != null ? damaged(damage) : shape;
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
          FileSignatures.utf16(head) != null || text.hasFromLine(FileSignatures.textStart(head));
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
    boolean outlook = ForeignFormats.isOle(head) && text.has(OUTLOOK_FIELD);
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
            || (MAIL_EXTENSIONS.contains(extension) && text.has(MAIL_FIELDS)))) {
      return unreadMail(
          noMessage.get() + ", but seems to hold mail; repair its start in an editor");
    }
    return other(noMessage.get());
  }
}
