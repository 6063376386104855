package dev.mailmend.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * File names as text and back, whatever their bytes and the locale. The JDK converts names in the
 * locale's charset, and loses what does not fit; only a file URI gives the bytes themselves. Here a
 * name is UTF-8, and a byte that is not is spelled {@code \xE9}.
 */
public final class FileNames {
  /** The longest name that common file systems take, in bytes. */
  public static final int MAX_BYTES = 255;

  private static final Pattern SPELLED_BYTE = Pattern.compile("\\\\x([89A-F][0-9A-F]|5C)");
  private static final Path ROOT = Path.of("/");

  private FileNames() {}

  /** The last part of the path. */
  public static String name(Path path) {
    Path name = path.getFileName();
    return name == null ? "" : text(name);
  }

  /** The name in lower case from its last dot on, or the empty string. */
  public static String extension(String name) {
    int dot = name.lastIndexOf('.');
    return dot <= 0 ? "" : name.substring(dot).toLowerCase(Locale.ROOT);
  }

  /** The name without its {@link #extension}. */
  public static String stem(String name) {
    int dot = name.lastIndexOf('.');
    return dot <= 0 ? name : name.substring(0, dot);
  }

  public static String text(Path path) {
    String text = path.toString();
    if (isPlain(text)) {
      return text;
    }
    String uri = ROOT.resolve(path).toUri().getRawPath();
    int end = uri.endsWith("/") ? uri.length() - 1 : uri.length();
    return spell(unescape(uri.substring(path.isAbsolute() ? 0 : 1, end)));
  }

  /** The inverse of {@link #text} for a relative path. */
  public static Path path(String text) {
    if (isPlain(text)) {
      return Path.of(text);
    }
    StringBuilder uri = new StringBuilder("file:///");
    for (byte b : bytes(text)) {
      uri.append(b == '/' ? "/" : "%" + HexFormat.of().toHexDigits(b));
    }
    Path absolute = Path.of(URI.create(uri.toString()));
    return absolute.subpath(0, absolute.getNameCount());
  }

  /** The longest start of the text that takes at most so many bytes. */
  public static String shorten(String text, int maxBytes) {
    CharBuffer chars = CharBuffer.wrap(text);
    UTF_8.newEncoder().encode(chars, ByteBuffer.allocate(maxBytes), true);
    return text.substring(0, chars.position());
  }

  /** A hidden file of ours beside the given one, which sources skip. */
  public static Path companion(Path file, String purpose) {
    String name = name(file);
    String start = shorten(name, MAX_BYTES - 40);
    String unique = start.equals(name) ? name : start + Integer.toHexString(name.hashCode());
    return file.resolveSibling(path("." + unique + "." + purpose + Directories.OURS));
  }

  /** The file beside the given one whose name is longer by the suffix. */
  public static Path withSuffix(Path file, String suffix) {
    return file.resolveSibling(path(name(file) + suffix));
  }

  /** Turns each {@code %2F} of ASCII text into its byte. */
  private static byte[] unescape(String escaped) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int i = 0;
    while (i < escaped.length()) {
      boolean escape = escaped.charAt(i) == '%';
      bytes.write(escape ? HexFormat.fromHexDigits(escaped, i + 1, i + 3) : escaped.charAt(i));
      i += escape ? 3 : 1;
    }
    return bytes.toByteArray();
  }

  private static String spell(byte[] name) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer bytes = ByteBuffer.wrap(name);
    StringBuilder text = new StringBuilder();
    while (bytes.hasRemaining()) {
      CharBuffer chars = CharBuffer.allocate(name.length);
      boolean malformed = decoder.decode(bytes, chars, true).isError();
      text.append(SPELLED_BYTE.matcher(chars.flip()).replaceAll("\\\\x5Cx$1"));
      if (malformed) {
        text.append("\\x").append(HexFormat.of().withUpperCase().toHexDigits(bytes.get()));
      }
    }
    return text.toString();
  }

  private static byte[] bytes(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Matcher spelled = SPELLED_BYTE.matcher(text);
    int done = 0;
    for (; spelled.find(); done = spelled.end()) {
      bytes.writeBytes(text.substring(done, spelled.start()).getBytes(UTF_8));
      bytes.write(HexFormat.fromHexDigits(spelled.group(1)));
    }
    bytes.writeBytes(text.substring(done).getBytes(UTF_8));
    return bytes.toByteArray();
  }

  private static boolean isPlain(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0x7F || text.charAt(i) == '\\') {
        return false;
      }
    }
    return true;
  }
}
