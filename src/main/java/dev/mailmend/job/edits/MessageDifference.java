package dev.mailmend.job.edits;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Code;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.internal.mime.MimeScanner;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Finds the edits that make one message of another: field by field in the top header, and beyond it
 * one {@link DifferingStretch}.
 */
public final class MessageDifference {
  /** A header with more fields is compared as lines, which takes no memory for each field. */
  private static final int MAX_FIELDS = 20_000;

  private static final Finding REPLACED = Finding.of(Code.BYTES_REPLACED, true, "", null);

  private final InsertionMerger edits = new InsertionMerger();
  private long offset;

  /** A whole field with one character for each byte, or nameless bytes such as a From line. */
  private record HeaderPiece(String name, String bytes) {
    static final HeaderPiece NONE = new HeaderPiece("", "");
  }

  private MessageDifference() {}

  /** Returns the edits, which are none for equal bytes, or nothing if they would be too large. */
  public static Optional<EditList> between(Content old, Content fresh) throws IOException {
    List<HeaderPiece> oldHeader = header(old);
    List<HeaderPiece> freshHeader = header(fresh);
    if (oldHeader.isEmpty() || freshHeader.isEmpty()) {
      oldHeader = List.of();
      freshHeader = List.of();
    }
    Optional<DifferingStretch> stretch =
        DifferingStretch.find(old, length(oldHeader), fresh, length(freshHeader));
    if (stretch.isEmpty()) {
      return Optional.empty();
    }
    MessageDifference difference = new MessageDifference();
    difference.compare(oldHeader, freshHeader);
    if (!stretch.get().isEmpty()) {
      difference.add("", stretch.get().offset(), stretch.get().before(), stretch.get().after());
    }
    return Optional.of(difference.edits.build());
  }

  /** Tells whether two messages have the same bytes. It reads them up to the first difference. */
  public static boolean isNone(Content one, Content other) throws IOException {
    return one.size() == other.size() && DifferingStretch.firstMismatch(one, 0, other, 0) < 0;
  }

  /** Walks down both headers. A field that moved is removed at one place and added at another. */
  private void compare(List<HeaderPiece> old, List<HeaderPiece> fresh) throws IOException {
    Map<HeaderPiece, Integer> oldAhead = counted(old);
    Map<HeaderPiece, Integer> freshAhead = counted(fresh);
    int i = 0;
    int j = 0;
    while (i < old.size() || j < fresh.size()) {
      HeaderPiece before = i < old.size() ? old.get(i) : HeaderPiece.NONE;
      HeaderPiece after = j < fresh.size() ? fresh.get(j) : HeaderPiece.NONE;
      boolean gone = i < old.size() && freshAhead.getOrDefault(before, 0) == 0;
      boolean isNew = j < fresh.size() && oldAhead.getOrDefault(after, 0) == 0;
      boolean paired =
          before.equals(after) || (gone && isNew && before.name.equalsIgnoreCase(after.name));
      boolean inserted = !paired && isNew && !gone;
      if (paired || inserted) {
        freshAhead.merge(fresh.get(j++), -1, Integer::sum);
      }
      if (!inserted) {
        oldAhead.merge(old.get(i++), -1, Integer::sum);
      }
      replace(inserted ? HeaderPiece.NONE : before, paired || inserted ? after : HeaderPiece.NONE);
    }
  }

  private void replace(HeaderPiece before, HeaderPiece after) throws IOException {
    if (!before.equals(after)) {
      String name = before.bytes.isEmpty() ? after.name : before.name;
      add(name, offset, before.bytes.getBytes(ISO_8859_1), after.bytes.getBytes(ISO_8859_1));
    }
    offset += before.bytes.length();
  }

  private void add(String name, long at, byte[] before, byte[] after) throws IOException {
    edits.add(MessageEdit.of(List.of(REPLACED.at("", name, at, before, after))));
  }

  /** Returns the top header in pieces that leave no gap, or none if it cannot be cut up. */
  private static List<HeaderPiece> header(Content message) throws IOException {
    try (InputStream in = message.open()) {
      MimeScanner scanner = new MimeScanner(in);
      scanner.advance();
      ScannedHeader header = Objects.requireNonNull(scanner.entity()).header();
      List<HeaderPiece> pieces = new ArrayList<>();
      if (header.size() > 0 && header.size() <= MAX_FIELDS) {
        if (header.start(0) > 0) {
          pieces.add(
              new HeaderPiece("", new String(header.bytes(), 0, header.start(0), ISO_8859_1)));
        }
        for (int field = 0; field < header.size(); field++) {
          pieces.add(
              new HeaderPiece(header.spelling(field), new String(header.raw(field), ISO_8859_1)));
        }
      }
      return pieces;
    }
  }

  private static long length(List<HeaderPiece> header) {
    return header.stream().mapToLong(piece -> piece.bytes.length()).sum();
  }

  private static Map<HeaderPiece, Integer> counted(List<HeaderPiece> header) {
    Map<HeaderPiece, Integer> counts = new HashMap<>();
    header.forEach(piece -> counts.merge(piece, 1, Integer::sum));
    return counts;
  }
}
