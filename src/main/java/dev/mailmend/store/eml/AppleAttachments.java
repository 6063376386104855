package dev.mailmend.store.eml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.TransferEncoding;
import dev.mailmend.store.Content;
import dev.mailmend.store.TemporaryFile;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.disk.TreeDirectory;
import dev.mailmend.store.disk.TreeFile;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Puts the attachments back into a {@code .partial.emlx}. In place of each, Apple Mail has left the
 * part's header with a field of its own, and no body. The content of part 2.1 of {@code
 * Messages/7.partial.emlx} lies decoded in {@code Attachments/7/2.1/}, or, before Mac OS X 10.5,
 * encoded in {@code Messages/7.2.1.emlxpart}.
 */
final class AppleAttachments {
  private static final String DIRECTORY = "Attachments";
  private static final int LONGEST_LINE = 1 << 16;
  private static final int DEEPEST = 100;
  private static final Pattern MARK =
      Pattern.compile("(?im)^X-Apple-Content-Length:[ \t]*(\\d*).*\\R");
  private static final Pattern TYPE = field("Content-Type");
  private static final Pattern ENCODING = field("Content-Transfer-Encoding");
  private static final Pattern BOUNDARY =
      Pattern.compile("(?i);\\s*boundary\\s*=\\s*(?:\"([^\"]+)|([^\\s;]+))");

  private final TreeDirectory messages;
  private final String number;
  private final TemporaryFile joined;
  private final OutputStream out;
  private final List<OpenPart> open = new ArrayList<>();
  private final List<String> missing = new ArrayList<>();
  private InputStream in = InputStream.nullInputStream();

  /** The line that is looked at, with its end, or empty after the last. */
  private String line = "";

  /** A multipart that is being read. Its path ends in a dot, unless it is empty. */
  private record OpenPart(String delimiter, String path, AtomicInteger children) {}

  /** The joined message is written to the temporary file. */
  AppleAttachments(TreeDirectory messages, String fileName, TemporaryFile joined) {
    this.messages = messages;
    this.number = fileName.substring(0, fileName.indexOf('.'));
    this.joined = joined;
    this.out = new BufferedOutputStream(joined.appender());
  }

  /** Whether the directory is that of one message's attachments. */
  static boolean lieIn(TreeDirectory directory) throws IOException {
    TreeDirectory all = directory.parent();
    TreeDirectory data = all == null || !all.name().equals(DIRECTORY) ? null : all.parent();
    TreeDirectory messages = data == null ? null : data.directory("Messages");
    return messages != null
        && (messages.file(directory.name() + Emlx.PARTIAL) != null
            || messages.file(directory.name() + Emlx.EXTENSION) != null);
  }

  EmlFile.Message putBack(EmlFile.Message partial) throws IOException {
    try (InputStream stored = new BufferedInputStream(partial.content().open())) {
      in = stored;
      nextLine();
      entity("", true);
      while (!line.isEmpty()) {
        int level = delimiterLevel();
        boolean closes = level >= 0 && line.startsWith("--", open.get(level).delimiter.length());
        copyLine();
        if (level >= 0) {
          open.subList(closes ? level : level + 1, open.size()).clear();
        }
        if (level >= 0 && !closes) {
          entity(open.get(level).path + open.get(level).children.incrementAndGet(), false);
        }
      }
    }
    out.flush();
    String loss =
        missing.isEmpty()
            ? partial.loss()
            : "the attachment in its part "
                + String.join(", ", missing)
                + " is not in Apple Mail's files, so only the rest is read; have Mail download it, and run again";
    return partial.joined(StreamedContent.measure(joined::open), loss);
  }

  /**
   * Copies a header, and the content too if that was taken out. Parts are numbered as in IMAP,
   * where a message's own header takes no number.
   */
  private void entity(String path, boolean message) throws IOException {
    StringBuilder text = new StringBuilder();
    while (!line.isBlank() && delimiterLevel() < 0 && text.length() < Content.MEMORY_LIMIT) {
      text.append(line);
      nextLine();
    }
    String header = text.toString();
    String type = value(TYPE, header);
    Matcher boundary = BOUNDARY.matcher(type);
    String prefix = path.isEmpty() ? "" : path + ".";
    String part = message ? prefix + 1 : path;
    if (type.regionMatches(true, 0, "multipart/", 0, 10)
        && boundary.find()
        && open.size() < DEEPEST) {
      write(header);
      String name = Objects.requireNonNullElse(boundary.group(1), boundary.group(2));
      open.add(new OpenPart("--" + name, prefix, new AtomicInteger()));
    } else if (MARK.matcher(header).find()) {
      fill(header, part);
    } else {
      write(header);
      if (type.regionMatches(true, 0, "message/rfc822", 0, 14)
          && line.isBlank()
          && part.length() < 2 * DEEPEST) {
        copyLine();
        entity(part, true);
      }
    }
  }

  private void fill(String header, String part) throws IOException {
    StringBuilder blank = new StringBuilder();
    while (!line.isEmpty() && line.isBlank() && blank.length() < LONGEST_LINE) {
      blank.append(line);
      nextLine();
    }
    boolean emptied = line.isEmpty() || delimiterLevel() >= 0;
    TreeFile encoded = emptied ? messages.file(number + "." + part + ".emlxpart") : null;
    TreeFile file = encoded != null || !emptied ? encoded : attachment(part);
    Matcher mark = MARK.matcher(header);
    boolean hadContent = mark.find() && !mark.group(1).matches("0+");
    if (file == null || (file.size() == 0 && hadContent)) {
      write(header + blank);
      if (emptied && hadContent) {
        missing.add(part);
      }
      return;
    }
    String lineEnd = header.endsWith("\r\n") ? "\r\n" : "\n";
    write(mark.replaceFirst("") + lineEnd);
    TransferEncoding.Layout layout =
        new TransferEncoding.Layout(76, lineEnd, TransferEncoding.Mode.BINARY);
    TransferEncoding.Coder coder =
        switch (encoded != null ? "" : value(ENCODING, header).toLowerCase(Locale.ROOT)) {
          case "base64" -> TransferEncoding.base64(layout).newEncoder();
          case "quoted-printable" -> TransferEncoding.quotedPrintable(layout).newEncoder();
          case "x-uuencode", "uuencode" -> TransferEncoding.uuencode("attachment").newEncoder();
          default -> null;
        };
    try (InputStream content = file.open()) {
      for (byte[] some = content.readNBytes(LONGEST_LINE);
          some.length > 0;
          some = content.readNBytes(LONGEST_LINE)) {
        out.write(coder == null ? some : coder.update(some, 0, some.length));
      }
    }
    out.write(coder == null ? new byte[0] : coder.finish());
    // This line end belongs to the delimiter that follows.
    write(line.isEmpty() ? "" : lineEnd);
  }

  /** The one file in the part's directory, whose name Mail may have changed. */
  private @Nullable TreeFile attachment(String part) throws IOException {
    TreeDirectory directory = messages.parent();
    for (String level : List.of(DIRECTORY, number, part)) {
      directory = directory == null || level.isEmpty() ? null : directory.directory(level);
    }
    List<TreeFile> files = new ArrayList<>(directory == null ? List.of() : directory.sample());
    files.removeIf(file -> file.whyNotRead() != null || file.name().matches("\\.DS_Store|\\._.*"));
    return files.size() == 1 ? files.get(0) : null;
  }

  private int delimiterLevel() {
    for (int level = line.startsWith("--") ? open.size() - 1 : -1; level >= 0; level--) {
      String delimiter = open.get(level).delimiter;
      if (line.startsWith(delimiter)
          && line.substring(delimiter.length()).strip().matches("(--)?")) {
        return level;
      }
    }
    return -1;
  }

  private void copyLine() throws IOException {
    write(line);
    nextLine();
  }

  private void nextLine() throws IOException {
    StringBuilder next = new StringBuilder();
    for (int c = in.read(); c >= 0; c = in.read()) {
      next.append((char) c);
      if (c == '\n' || next.length() == LONGEST_LINE) {
        break;
      }
    }
    line = next.toString();
  }

  private void write(String text) throws IOException {
    out.write(text.getBytes(ISO_8859_1));
  }

  private static Pattern field(String name) {
    return Pattern.compile("(?imsd)^" + name + ":(.*?)(?:\\n(?![ \t])|\\z)");
  }

  private static String value(Pattern field, String header) {
    Matcher found = field.matcher(header);
    return found.find() ? found.group(1).strip() : "";
  }
}
