package dev.mailmend.store.content;

/** So many bytes at an offset of a message give way to others. */
@SuppressWarnings("ArrayRecordComponent")
public record RangeEdit(long offset, int removed, byte[] inserted) {
  public long end() {
    return offset + removed;
  }
}
