package dev.mailmend.job.summary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.io.ByteSearch;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Mender;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Counts, for {@code check}, the messages that {@code --fix body-charset} would help. */
public final class BodyCharsetSurvey implements Summary.Observer {
  private static final char ESC = 0x1B;
  private static final String TRANSFER_ENCODING = "transfer-encoding";

  private final Mender fixing;
  private final Map<String, Long> helpedByFolder = new ConcurrentHashMap<>();

  public BodyCharsetSurvey(Mender mender) {
    fixing = mender.toBuilder().fix(Fix.BODY_CHARSET).build();
  }

  @Override
  public void delivered(Mail original) throws IOException {
    byte[] bytes = original.content().inMemory();
    if (bytes != null && !mayHoldEightBitText(bytes)) {
      return;
    }
    boolean[] helps = {false};
    Mending.of(fixing, original.content())
        .forEachFinding(found -> helps[0] |= found.code() == Code.BODY_CHARSET && found.mended());
    if (helps[0]) {
      helpedByFolder.merge(original.folder().key(), 1L, Long::sum);
    }
  }

  @Override
  public void forget(String folderKey) {
    helpedByFolder.remove(folderKey);
  }

  public long count() {
    return helpedByFolder.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Most messages are ASCII with no encoded body, which their bytes tell without a second walk. */
  private static boolean mayHoldEightBitText(byte[] message) {
    if (ByteSearch.eightBitOr(ESC, message, endOfPlainFields(message), message.length) >= 0) {
      return true;
    }
    int colon = -1;
    while ((colon = ByteSearch.either(':', ':', message, colon + 1, message.length)) >= 0) {
      if (namesEncoding(message, colon)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the end of the first lines that can only be part of the header. */
  private static int endOfPlainFields(byte[] message) {
    int line = 0;
    while (line < message.length) {
      int name = line;
      while (name < message.length && CharClasses.is(message[name], CharClasses.TOKEN)) {
        name++;
      }
      boolean field = name < message.length && message[name] == ':' && message[line] >= 'A';
      boolean fold = line > 0 && (message[line] == ' ' || message[line] == '\t');
      int end = field || fold ? ByteSearch.either('\n', '\r', message, name, message.length) : -1;
      if (end < 0) {
        break;
      }
      line =
          end
              + (end + 1 < message.length && message[end] == '\r' && message[end + 1] == '\n'
                  ? 2
                  : 1);
    }
    return line;
  }

  /** Tells whether a colon is that of a Content-Transfer-Encoding other than 7bit or 8bit. */
  private static boolean namesEncoding(byte[] message, int colon) {
    int end = colon;
    while (end > 0 && CharClasses.isSpace(message[end - 1])) {
      end--;
    }
    int start = end - TRANSFER_ENCODING.length();
    if (start < 0 || (message[end - 1] | 0x20) != 'g') {
      return false;
    }
    String name = new String(message, start, end - start, ISO_8859_1);
    String value = new String(message, colon, Math.min(6, message.length - colon), ISO_8859_1);
    return name.equalsIgnoreCase(TRANSFER_ENCODING)
        && !value.toLowerCase(Locale.ROOT).endsWith("bit");
  }

  /** Adds the count to the summary, unless it is zero. */
  public void conclude(Summary summary) {
    long count = count();
    if (count > 0) {
      summary.notice(
          String.format(
              Locale.ROOT,
              "--fix body-charset would help %,d message%s whose text has no charset or a wrong one",
              count,
              count == 1 ? "" : "s"));
    }
  }
}
