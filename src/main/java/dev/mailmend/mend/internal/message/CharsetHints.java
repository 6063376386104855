package dev.mailmend.mend.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.TransferEncoding;
import dev.mailmend.codec.TransferEncodings;
import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.codec.internal.charset.CharsetEvidence.Surroundings;
import dev.mailmend.mend.internal.mime.BodyType;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeEntity.Role;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers charset evidence across one message. Besides its own fields, a header can draw on the
 * message's top header, and on the header and the start of the first text part.
 */
final class CharsetHints {
  /** How much of a header is kept, and how far past it the first text part is looked for. */
  private static final int REACH = 64 << 10;

  /** How much of a header is evidence for its own fields. */
  private static final int OWN_REACH = 1 << 20;

  private static final int BODY_REACH = 8 << 10;
  private static final byte[] NO_BODY = {};

  private @Nullable Excerpt message;
  private @Nullable Excerpt text;
  private @Nullable CharsetEvidence both;

  /** Must be called for each entity of the message in turn. */
  void observe(MimeEntity entity) throws IOException {
    if (entity.role() != Role.PART && entity.body().holdsEntities()) {
      message = new Excerpt(entity.header(), 0);
    } else if (entity.role() == Role.PART && text == null && isText(entity)) {
      text = new Excerpt(entity.header(), BODY_REACH);
      both = null;
    }
  }

  /** Returns the evidence for the entity that was observed last. */
  CharsetEvidence evidenceFor(MimeEntity entity) throws IOException {
    ScannedHeader header = entity.header();
    Surroundings around = null;
    if (entity.role() == Role.PART) {
      if (both == null) {
        both = text == null ? null : text.evidence();
        both = message == null ? both : message.evidenceBeside(both);
      }
      around = new Beside(both);
    } else if (isText(entity)) {
      around = new Excerpt(header, BODY_REACH);
    } else if (entity.role() == Role.MESSAGE && entity.body().holdsEntities()) {
      int end = header.lookAhead(REACH);
      around = new PartsAhead(header.bytes(), header.start(0), end);
    }
    return new CharsetEvidence(
        header.bytes(), header.start(0), endWithin(OWN_REACH, header), around);
  }

  /** A body without a Content-Type is text (RFC 2045 §5.2). */
  private static boolean isText(MimeEntity entity) {
    return entity.body().kind() == BodyType.Kind.TEXT
        || (!entity.body().holdsEntities() && !entity.header().has(KnownField.CONTENT_TYPE));
  }

  /** Returns the end of the last field that lies within so many bytes of the header's start. */
  private static int endWithin(int bytes, ScannedHeader header) {
    int field = header.size();
    while (header.start(field) - header.start(0) > bytes) {
      field--;
    }
    return header.start(field);
  }

  private record Beside(@Nullable CharsetEvidence related) implements Surroundings {
    @Override
    public byte[] body() {
      return NO_BODY;
    }
  }

  /** The start of a multipart message, in which the first text part is still to be found. */
  @SuppressWarnings("ArrayRecordComponent")
  private record PartsAhead(byte[] bytes, int from, int to) implements Surroundings {
    @Override
    public @Nullable CharsetEvidence related() {
      MimeScanner ahead = new MimeScanner(bytes, from, to);
      try {
        // A header that touches the end of the look-ahead may be cut short.
        while (ahead.advance() && ahead.to() < to) {
          MimeEntity entity = ahead.entity();
          if (entity != null && entity.role() == Role.ATTACHED_MESSAGE) {
            break;
          }
          if (entity != null && isText(entity)) {
            return new Excerpt(entity.header(), BODY_REACH).evidence();
          }
        }
        return null;
      } catch (IOException e) {
        throw new UncheckedIOException("an array cannot fail to be read", e);
      }
    }

    @Override
    public byte[] body() {
      return NO_BODY;
    }
  }

  /** Whole fields of a header and the start of its body, copied if the scanner will reuse them. */
  private static final class Excerpt implements Surroundings {
    private final byte[] bytes;
    private final int from;
    private final int headerEnd;
    private final int to;
    private final int encodingFrom;
    private final int encodingTo;

    Excerpt(ScannedHeader header, int bodyBytes) throws IOException {
      int start = header.start(0);
      int kept = endWithin(REACH, header);
      int end = kept == header.end() && bodyBytes > 0 ? header.lookAhead(bodyBytes) : kept;
      bytes = header.isLasting() ? header.bytes() : Arrays.copyOfRange(header.bytes(), start, end);
      from = header.isLasting() ? start : 0;
      headerEnd = from + kept - start;
      to = from + end - start;
      int field = end > kept ? header.find(KnownField.CONTENT_TRANSFER_ENCODING, 0) : -1;
      encodingFrom = field < 0 ? from : from + header.nameEnd(field) - start;
      encodingTo = field < 0 ? from : from + header.end(field) - start;
    }

    CharsetEvidence evidence() {
      return new CharsetEvidence(bytes, from, headerEnd, this);
    }

    CharsetEvidence evidenceBeside(@Nullable CharsetEvidence related) {
      return new CharsetEvidence(bytes, from, headerEnd, new Beside(related));
    }

    @Override
    public @Nullable CharsetEvidence related() {
      return null;
    }

    @Override
    public byte[] body() {
      byte[] body = Arrays.copyOfRange(bytes, headerEnd, endOfText());
      String name = new String(bytes, encodingFrom, encodingTo - encodingFrom, ISO_8859_1);
      TransferEncoding encoding =
          TransferEncodings.standard().find(name.replace(':', ' ')).orElse(null);
      return encoding == null ? body : encoding.decode(body);
    }

    /** A line that begins with two hyphens ends the part, or starts a signature or a quotation. */
    private int endOfText() {
      for (int at = headerEnd; at + 2 < to; at++) {
        if ((bytes[at] == '\n' || bytes[at] == '\r')
            && bytes[at + 1] == '-'
            && bytes[at + 2] == '-') {
          return at;
        }
      }
      return to;
    }
  }
}
