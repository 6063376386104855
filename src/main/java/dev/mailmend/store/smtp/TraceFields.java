package dev.mailmend.store.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.Content;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Reads the Received and Delivered-To fields of a message, which show a mail loop. */
public final class TraceFields {
  /** Enough for a field name and an address; the rest of a field is not needed. */
  private static final int FIELD_PREFIX = 512;

  private static final String DELIVERED_TO = "Delivered-To:";

  private final List<String> notReached;
  private final List<String> reached = new ArrayList<>();
  private final byte[] field = new byte[FIELD_PREFIX];
  private int length;
  private int hops;
  private boolean eightBit;

  private TraceFields(Collection<String> recipients) {
    notReached = new ArrayList<>(recipients);
  }

  public static TraceFields of(Content content, Collection<String> recipients) throws IOException {
    TraceFields trace = new TraceFields(recipients);
    try (InputStream in = content.open()) {
      trace.readHeader(in);
    }
    trace.endField();
    return trace;
  }

  /** The number of Received fields. */
  public int hops() {
    return hops;
  }

  /** Whether the header has 8-bit bytes. */
  public boolean eightBit() {
    return eightBit;
  }

  /** Those of the recipients that a Delivered-To field names. */
  List<String> reached() {
    return reached;
  }

  private void readHeader(InputStream in) throws IOException {
    byte[] buffer = new byte[2048];
    boolean lineStart = true;
    for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
      for (int i = 0; i < n; i++) {
        byte b = buffer[i];
        if (b == '\n' && lineStart) {
          return;
        } else if (b == '\n') {
          lineStart = true;
        } else if (b != '\r') {
          if (lineStart && b != ' ' && b != '\t') {
            endField();
          }
          lineStart = false;
          eightBit |= b < 0;
          if (length < field.length) {
            field[length++] = b;
          }
        }
      }
    }
  }

  private void endField() {
    String text = new String(field, 0, length, UTF_8);
    length = 0;
    if (isField(text, "Received:")) {
      hops++;
    } else if (isField(text, DELIVERED_TO)) {
      String address = Addresses.bare(text.substring(DELIVERED_TO.length()));
      if (notReached.removeIf(address::equalsIgnoreCase)) {
        reached.add(address);
      }
    }
  }

  private static boolean isField(String text, String name) {
    return text.regionMatches(true, 0, name, 0, name.length());
  }
}
