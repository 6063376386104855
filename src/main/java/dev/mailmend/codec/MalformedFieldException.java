package dev.mailmend.codec;

/** Thrown by a strict {@link HeaderDecoder} at the first fault in a field. */
public final class MalformedFieldException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final Code code;
  private final int position;

  MalformedFieldException(Code code, int position) {
    super(code.id() + " at index " + position + ": " + code.description());
    this.code = code;
    this.position = position;
  }

  /** Returns the kind of fault. */
  public Code code() {
    return code;
  }

  /** Returns the index in the input of the word, name, address or parameter at fault. */
  public int position() {
    return position;
  }
}
