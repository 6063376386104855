package dev.mailmend.io;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a small text file as editors and spreadsheets save it: UTF-8, 16 or 32, marked or not. */
public final class TextFile {
  private static final char UNREADABLE = '\uFFFD';

  private TextFile() {}

  /**
   * The text, with LF line ends. Bytes of a legacy code page may stand in a comment, so they are
   * only marked here: pass each line that counts to {@link #requireReadable}.
   *
   * @param what the kind of file, for errors
   */
  public static String read(Path file, String what) throws StoreException {
    StringWriter text = new StringWriter();
    try (Reader in = open(file)) {
      in.transferTo(text);
    } catch (IOException e) {
      throw unreadable(file, what, e);
    }
    return text.toString().replace("\r\n", "\n").replace('\r', '\n');
  }

  /** The text as a stream, with the line ends that it has. */
  public static BufferedReader open(Path file) throws IOException {
    PushbackInputStream bytes = new PushbackInputStream(Files.newInputStream(file), 4);
    try {
      byte[] start = bytes.readNBytes(4);
      bytes.unread(start);
      BufferedReader text = new BufferedReader(new InputStreamReader(bytes, charsetOf(start)));
      do {
        text.mark(1);
      } while (text.read() == '\uFEFF');
      text.reset();
      return text;
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  /** What to tell the user of a failure to open or read the file. */
  public static StoreException unreadable(Path file, String what, IOException e) {
    String reason = Files.isDirectory(file) ? file + ": it is a directory" : Failures.describe(e);
    return new StoreException(
        StoreException.Kind.USAGE, "cannot read the " + what + " " + reason, e);
  }

  /** Refuses text in a legacy code page, since a guess could name a wrong folder or user. */
  public static void requireReadable(String text, Path file, long line) throws StoreException {
    if (text.indexOf(UNREADABLE) >= 0) {
      throw StoreException.usage(
          file
              + ", line "
              + line
              + ": the text is not UTF-8, perhaps a legacy code page; save the file as UTF-8");
    }
  }

  private static Charset charsetOf(byte[] b) {
    if (b.length >= 4 && b[2] == 0 && b[3] == 0) {
      return Charset.forName("UTF-32LE");
    } else if (b.length >= 4 && b[0] == 0 && b[1] == 0) {
      return Charset.forName("UTF-32BE");
    } else if (b.length >= 2 && (b[1] == 0 || (b[0] == (byte) 0xff && b[1] == (byte) 0xfe))) {
      return UTF_16LE;
    } else if (b.length >= 2 && (b[0] == 0 || (b[0] == (byte) 0xfe && b[1] == (byte) 0xff))) {
      return UTF_16BE;
    }
    return UTF_8;
  }
}
