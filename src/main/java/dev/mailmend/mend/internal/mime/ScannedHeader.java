package dev.mailmend.mend.internal.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;

/**
 * The positions of one header's fields in the scanner's array. Fields are numbered from the top and
 * leave no gaps. The array is valid until the scanner moves on.
 */
public final class ScannedHeader {
  /** That of UTF-8, with one character for each byte. */
  public static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

  private static final int USUAL_FIELDS = 40;

  private final MessageBuffer buffer;
  private final byte newline;
  private final Set<KnownField> present = EnumSet.noneOf(KnownField.class);
  private final Set<KnownField> repeated = EnumSet.noneOf(KnownField.class);
  private int[] starts = new int[USUAL_FIELDS];

  private KnownField[] names = new KnownField[USUAL_FIELDS];
  private short[] nameLengths = new short[USUAL_FIELDS];
  private boolean[] plain = new boolean[USUAL_FIELDS];
  private int size;

  ScannedHeader(MessageBuffer buffer, byte newline, int start) {
    this.buffer = buffer;
    this.newline = newline;
    starts[0] = start;
  }

  /** Adds the field that reaches from the present end to a new one. */
  void add(KnownField name, int nameLength, boolean isPlain, int end) {
    if (size + 1 == starts.length) {
      starts = Arrays.copyOf(starts, size + size / 2);
      names = Arrays.copyOf(names, starts.length);
      nameLengths = Arrays.copyOf(nameLengths, starts.length);
      plain = Arrays.copyOf(plain, starts.length);
    }
    names[size] = name;
    nameLengths[size] = (short) nameLength;
    plain[size] = isPlain;
    starts[++size] = end;
    if (!present.add(name) && name.isSingleUse()) {
      repeated.add(name);
    }
  }

  public byte[] bytes() {
    return buffer.bytes();
  }

  /** Tells whether {@link #bytes} stays valid after the scanner has moved on. */
  public boolean isLasting() {
    return buffer.isFixed();
  }

  /** Reads up to {@code length} bytes past the header, and returns the index after them. */
  public int lookAhead(int length) throws IOException {
    return buffer.reach(end() + length);
  }

  /** Returns the byte that ends lines: LF, or CR in a message that has no other line ends. */
  public byte newline() {
    return newline;
  }

  public int size() {
    return size;
  }

  /** The index of a field's first byte; for {@link #size}, the end of the header. */
  public int start(int field) {
    return starts[field];
  }

  /** The index after a field's last line end. */
  public int end(int field) {
    return starts[field + 1];
  }

  /** The index after the last field, where the blank line is. */
  public int end() {
    return starts[size];
  }

  /** The index after a field's name. */
  public int nameEnd(int field) {
    return starts[field] + nameLengths[field];
  }

  /**
   * Whether a field is all printable ASCII in lines of usual length, with no {@code =?} and no
   * blank continuation line.
   */
  public boolean isPlain(int field) {
    return plain[field];
  }

  /** The index after the colon. */
  int valueStart(int field) {
    int colon = nameEnd(field);
    while (bytes()[colon] != ':') {
      colon++;
    }
    return colon + 1;
  }

  /** The position of {@link #start} in the whole message. */
  public long offset(int field) {
    return buffer.offsetOf(starts[field]);
  }

  public KnownField name(int field) {
    return names[field];
  }

  /** The name as it is written; empty for stray lines. */
  public String spelling(int field) {
    return text(starts[field], nameEnd(field));
  }

  /** The unfolded and trimmed value, one character for each byte. */
  public String value(int field) {
    return unfold(text(valueStart(field), end(field)));
  }

  /** A copy of the whole field. */
  public byte[] raw(int field) {
    return Arrays.copyOfRange(bytes(), starts[field], end(field));
  }

  public boolean has(KnownField name) {
    return present.contains(name);
  }

  /** The single-use names that occur more than once. */
  public Set<KnownField> repeated() {
    return repeated;
  }

  /** The first field with this name from {@code from} on, or -1. */
  public int find(KnownField name, int from) {
    for (int field = has(name) ? from : size; field < size; field++) {
      if (name(field) == name) {
        return field;
      }
    }
    return -1;
  }

  /**
   * Returns the field above which added ones go, or {@link #size} for the end. They go above a
   * stray line, where some readers stop, and above a last field that has no line end.
   */
  public int placeForNewFields() {
    int stray = find(KnownField.STRAY, 1);
    return stray >= 0 ? stray : bytes()[end() - 1] == newline ? size : size - 1;
  }

  /** Takes the line ends out of a value, and the whitespace off its ends. */
  public static String unfold(String value) {
    return value.replace("\r", "").replace("\n", "").trim();
  }

  /** Tells whether two CRs and then text stand at an index: a blank line, where CR ends lines. */
  public static boolean isBlankCrLine(byte[] bytes, int at, int end) {
    return at + 2 < end
        && bytes[at] == '\r'
        && bytes[at + 1] == '\r'
        && bytes[at + 2] != '\r'
        && bytes[at + 2] != '\n';
  }

  /** Returns how many different {@link KnownField} names occur. */
  int knownNames() {
    return present.size() - (has(KnownField.OTHER) ? 1 : 0) - (has(KnownField.STRAY) ? 1 : 0);
  }

  private String text(int from, int to) {
    return new String(bytes(), from, to - from, ISO_8859_1);
  }
}
