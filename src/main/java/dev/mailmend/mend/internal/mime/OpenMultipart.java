package dev.mailmend.mend.internal.mime;

/** A multipart whose close delimiter has not come yet. */
final class OpenMultipart {
  final BodyType body;
  final int depth;
  private final String part;
  private long parts;

  OpenMultipart(MimeEntity entity) {
    body = entity.body();
    depth = entity.depth();
    part = entity.part();
  }

  /** Counts one more part, and returns its number. */
  String nextPart() {
    return childOf(part, ++parts);
  }

  static String childOf(String part, long number) {
    return part.isEmpty() ? Long.toString(number) : part + "." + number;
  }
}
