package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.store.Folder;
import dev.mailmend.store.ModifiedUtf7;
import dev.mailmend.store.Origin;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/**
 * A line of LIST or LSUB.
 *
 * @param name as the server spells it, one character for each byte
 * @param separator between its levels; empty in a flat list
 */
public record Mailbox(String name, String separator, boolean selectable, Folder.@Nullable Role role)
    implements Origin {
  public static final String INBOX = "INBOX";

  static Mailbox parse(IMAPResponse response) {
    String[] listed = response.readSimpleList();
    List<String> attributes = listed == null ? List.of() : List.of(listed);
    String separator = Objects.requireNonNullElse(response.readString(), "");
    response.skipSpaces();
    // Some servers leave a name with spaces unquoted.
    String name =
        response.peekByte() == '"'
            ? Objects.requireNonNullElse(response.readString(), "")
            : response.getRest().replaceFirst(" \\(\".*\\)$", "");
    return new Mailbox(
        name.equalsIgnoreCase(INBOX) ? INBOX : name,
        separator,
        !has(attributes, "Noselect") && !has(attributes, "NonExistent"),
        Arrays.stream(Folder.Role.values())
            .filter(role -> has(attributes, role.name()))
            .findFirst()
            .orElse(null));
  }

  private static boolean has(List<String> attributes, String name) {
    return attributes.stream().anyMatch(("\\" + name)::equalsIgnoreCase);
  }

  /** A name as text. Some servers send UTF-8 or Latin-1 where modified UTF-7 belongs. */
  public static String decode(String name) {
    byte[] bytes = name.getBytes(ISO_8859_1);
    String utf8 = new String(bytes, UTF_8);
    return ModifiedUtf7.decode(Arrays.equals(utf8.getBytes(UTF_8), bytes) ? utf8 : name);
  }
}
