package dev.mailmend.mend.internal.mime;

/** A multipart whose close delimiter has not come yet. */
final class OpenMultipart {
  final BodyType body;
  final int depth;
  private final String part;
  private long parts;

  OpenMultipart(MimeEntity entity) {
    this(entity.body(), entity.depth(), entity.part());
  }

  private OpenMultipart(BodyType body, int depth, String part) {
    this.body = body;
    this.depth = depth;
    this.part = part;
  }

  /** Returns one with the same boundary that counts its parts by itself. */
  OpenMultipart copy() {
    return new OpenMultipart(body, depth, part);
  }

  /** Counts one more part, and returns its number. */
  String nextPart() {
    return childOf(part, ++parts);
  }

  static String childOf(String part, long number) {
    return part.isEmpty() ? Long.toString(number) : part + "." + number;
  }
}
