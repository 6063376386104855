package dev.mailmend.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import dev.mailmend.store.disk.BulkOutputStream;
import dev.mailmend.store.disk.ByteSearch;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The SHA-256 of a message without what stores change: carriage returns, final newlines, NUL (which
 * IMAP cannot carry), and the fields in which an mbox keeps flags and lengths. The change record
 * holds it, so it never changes.
 */
public final class Fingerprint {
  static final Set<String> FRAMING =
      Set.of(
          "status",
          "x-status",
          "x-keywords",
          "content-length",
          "x-mozilla-status",
          "x-mozilla-status2",
          "x-mozilla-keys",
          "x-uid",
          "x-imapbase");
  private static final int LONGEST_NAME = 20;

  private Fingerprint() {}

  public static String of(Content content) throws IOException {
    Digester digester = new Digester(FRAMING::contains);
    content.writeTo(digester);
    return HexFormat.of().formatHex(digester.digest());
  }

  /** Takes a message a piece at a time. */
  static final class Digester extends BulkOutputStream {
    private static final byte[] NEWLINE = {'\n'};
    private static final byte[] STORED_NUL = {(byte) 0x80};

    private final Predicate<String> ignored;
    private final MessageDigest digest = Digests.sha256();
    private final byte[] buffer = new byte[2048];
    private final byte[] name = new byte[LONGEST_NAME + 1];
    private int buffered;

    /** How much of a header line is held back until its name is known; -1 once it is. */
    private int held;

    private long newlines;
    private boolean inHeader = true;
    private boolean ignoring;

    /**
     * @param ignored tells the fields to leave out, by names in lower case that start with c, l, s
     *     or x
     */
    Digester(Predicate<String> ignored) {
      this.ignored = ignored;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      int end = offset + length;
      for (int from = offset; from < end; ) {
        int odd = ByteSearch.either('\r', '\0', bytes, from, end);
        plain(bytes, from, odd < 0 ? end : odd);
        if (odd >= 0 && bytes[odd] == 0) {
          plain(STORED_NUL, 0, 1);
        }
        from = odd < 0 ? end : odd + 1;
      }
    }

    byte[] digest() {
      emit(name, 0, held);
      digest.update(buffer, 0, buffered);
      return digest.digest();
    }

    /** Takes bytes without CR and NUL. */
    private void plain(byte[] bytes, int from, int to) {
      int i = from;
      while (inHeader && i < to) {
        if (held >= 0) {
          if (held == 0 && opensKeptField(bytes[i])) {
            ignoring = false;
            held = -1;
          } else {
            lineStart(bytes[i++]);
          }
        } else {
          int lineFeed = ByteSearch.lineFeed(bytes, i, to);
          int end = lineFeed < 0 ? to : lineFeed + 1;
          emit(bytes, i, end);
          held = lineFeed < 0 ? -1 : 0;
          i = end;
        }
      }
      emit(bytes, i, to);
    }

    /** Most lines are told from the framing fields by their first letter. */
    private static boolean opensKeptField(byte first) {
      int letter = first | 0x20;
      return first > ' ' && letter != 's' && letter != 'x' && letter != 'c' && letter != 'l';
    }

    private void lineStart(byte b) {
      if (held == 0 && b != ' ' && b != '\t') {
        ignoring = false;
        inHeader = b != '\n';
      }
      name[held++] = b;
      if (b == ':' && !ignoring) {
        ignoring = ignored.test(new String(name, 0, held - 1, ISO_8859_1).toLowerCase(Locale.ROOT));
      }
      if (b == ':' || b <= ' ' || held == name.length) {
        emit(name, 0, held);
        held = b == '\n' ? 0 : -1;
      }
    }

    /** Holds newlines back, since those at the very end do not count. */
    private void emit(byte[] bytes, int from, int to) {
      if (ignoring || to <= from) {
        return;
      }
      int end = to;
      while (end > from && bytes[end - 1] == '\n') {
        end--;
      }
      if (end > from) {
        for (; newlines > 0; newlines--) {
          put(NEWLINE, 0, 1);
        }
        put(bytes, from, end - from);
      }
      newlines += to - end;
    }

    private void put(byte[] bytes, int offset, int length) {
      if (length > buffer.length - buffered) {
        digest.update(buffer, 0, buffered);
        digest.update(bytes, offset, length);
        buffered = 0;
      } else {
        System.arraycopy(bytes, offset, buffer, buffered, length);
        buffered += length;
      }
    }
  }
}
