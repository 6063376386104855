package dev.mailmend.mend.internal.message;

import dev.mailmend.codec.internal.charset.CharsetEvidence;
import dev.mailmend.mend.internal.mime.BodyType;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeEntity.Role;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers charset evidence across one multipart message. Besides its own fields, a header can draw
 * on the message's top header and on the Content-Type of the first text part.
 */
final class CharsetHints {
  /** How much of a header is kept, and how far past it the first text part is looked for. */
  private static final int REACH = 64 << 10;

  /** How much of a header is evidence for its own fields. */
  private static final int OWN_REACH = 1 << 20;

  private @Nullable Excerpt message;
  private @Nullable Excerpt text;
  private @Nullable CharsetEvidence both;

  /** Must be called for each entity of the message in turn. */
  void observe(MimeEntity entity) {
    if (entity.role() != Role.PART && entity.body().holdsEntities()) {
      message = new Excerpt(entity.header(), 0, entity.header().size());
    } else if (entity.role() == Role.PART && text == null) {
      text = textType(entity);
      both = text == null ? both : null;
    }
  }

  /** Returns the evidence for the entity that was observed last. */
  CharsetEvidence evidenceFor(MimeEntity entity) throws IOException {
    ScannedHeader header = entity.header();
    CharsetEvidence outer = null;
    if (entity.role() == Role.MESSAGE && entity.body().holdsEntities()) {
      outer = evidence(firstTextType(header), null);
    } else if (entity.role() == Role.PART) {
      both = both == null ? evidence(message, evidence(text, null)) : both;
      outer = both;
    }
    return new CharsetEvidence(
        header.bytes(), header.start(0), endWithin(OWN_REACH, header, 0, header.size()), outer);
  }

  private static @Nullable Excerpt firstTextType(ScannedHeader header) throws IOException {
    int end = header.lookAhead(REACH);
    MimeScanner ahead = new MimeScanner(header.bytes(), header.start(0), end);
    // A header that touches the end of the look-ahead may be cut short.
    while (ahead.advance() && ahead.to() < end) {
      MimeEntity entity = ahead.entity();
      if (entity != null && entity.role() == Role.ATTACHED_MESSAGE) {
        break;
      }
      if (entity != null && entity.body().kind() == BodyType.Kind.TEXT) {
        return textType(entity);
      }
    }
    return null;
  }

  private static @Nullable Excerpt textType(MimeEntity entity) {
    if (entity.body().kind() != BodyType.Kind.TEXT) {
      return null;
    }
    int field = entity.header().find(KnownField.CONTENT_TYPE, 0);
    return new Excerpt(entity.header(), field, field + 1);
  }

  private static @Nullable CharsetEvidence evidence(
      @Nullable Excerpt excerpt, @Nullable CharsetEvidence outer) {
    return excerpt == null
        ? outer
        : new CharsetEvidence(excerpt.bytes, excerpt.from, excerpt.to, outer);
  }

  /** Returns the end of the last field in a range that lies within so many bytes of its start. */
  private static int endWithin(int bytes, ScannedHeader header, int first, int limit) {
    int field = limit;
    while (header.start(field) - header.start(first) > bytes) {
      field--;
    }
    return header.start(field);
  }

  /** Whole fields of a header, copied if the scanner will reuse the header's array. */
  private static final class Excerpt {
    private final byte[] bytes;
    private final int from;
    private final int to;

    Excerpt(ScannedHeader header, int first, int limit) {
      int start = header.start(first);
      int end = endWithin(REACH, header, first, limit);
      bytes = header.isLasting() ? header.bytes() : Arrays.copyOfRange(header.bytes(), start, end);
      from = header.isLasting() ? start : 0;
      to = from + end - start;
    }
  }
}
