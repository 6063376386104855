package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.FolderWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A command without its tag. Text that is not our own enters only as a string or a literal. */
public final class ImapCommand {
  /** One argument. */
  sealed interface Part {}

  record Syntax(String text) implements Part {}

  /**
   * An argument whose bytes follow an announcement of their number.
   *
   * @param awaited whether to wait for the server's go-ahead even where it is not needed
   * @param before what stands before the announcement, such as the {@code ~} of a literal8 (RFC
   *     3516), which may hold any byte
   */
  record Literal(long size, Payload payload, boolean awaited, String before, String after)
      implements Part {}

  /** Writes a literal's bytes, exactly as many as were announced. */
  interface Payload {
    void writeTo(OutputStream out) throws IOException;
  }

  private final List<Part> parts = new ArrayList<>();
  private final List<String> strings = new ArrayList<>();
  private FolderWriter.@Nullable Guard guard;
  private boolean distrustsSizes;

  public ImapCommand(String syntax) {
    parts.add(new Syntax(syntax));
  }

  public ImapCommand syntax(String text) {
    parts.add(new Syntax(text));
    return this;
  }

  /** Adds a string of one byte a character, quoted if it can be (RFC 3501 §4.3). */
  public ImapCommand string(String bytes) {
    strings.add(bytes);
    return bytes.chars().allMatch(c -> c >= ' ' && c <= '~')
        ? syntax(quote(bytes))
        : literal(bytes.length(), out -> out.write(bytes.getBytes(ISO_8859_1)), true);
  }

  ImapCommand literal(long size, Payload payload, boolean awaited) {
    parts.add(new Literal(size, payload, awaited, "", ""));
    return this;
  }

  public ImapCommand message(WireContent content, boolean awaited) {
    parts.add(new Literal(content.size(), content, awaited, content.needsBinary() ? "~" : "", ""));
    return this;
  }

  /** Adds a message that is marked as having UTF-8 in its header (RFC 6855 §4). */
  public ImapCommand utf8Message(WireContent content, boolean awaited) {
    parts.add(new Literal(content.size(), content, awaited, "UTF8 (~", ")"));
    return this;
  }

  /** Marks a command that stores mail, and names who is asked before its last bytes are sent. */
  public ImapCommand guardedBy(FolderWriter.Guard lastCheck) {
    guard = lastCheck;
    return this;
  }

  FolderWriter.@Nullable Guard guard() {
    return guard;
  }

  /** Marks the FETCH of one message whose literal may be announced with a wrong size. */
  public ImapCommand distrustingSizes() {
    distrustsSizes = true;
    return this;
  }

  boolean distrustsSizes() {
    return distrustsSizes;
  }

  List<Part> parts() {
    return parts;
  }

  /** The whole of a command that has no literal. */
  String line() {
    return String.join(" ", parts.stream().map(part -> ((Syntax) part).text()).toList());
  }

  boolean hasLiteral() {
    return parts.stream().anyMatch(Literal.class::isInstance);
  }

  /** A server's text without the names that it only repeats from this command. */
  String withoutEcho(String text) {
    String own = text;
    for (String string : strings) {
      own = own.replaceAll("(?<!\\w)" + Pattern.quote(string) + "(?!\\w)", "");
    }
    return own;
  }

  static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
