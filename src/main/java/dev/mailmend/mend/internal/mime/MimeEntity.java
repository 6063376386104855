package dev.mailmend.mend.internal.mime;

import java.util.List;

/**
 * A message or a MIME part, as far as its header tells.
 *
 * @param part its number as IMAP counts (RFC 9051 §6.4.5); empty at the top
 * @param depth how many entities enclose it
 */
public record MimeEntity(
    ScannedHeader header,
    Role role,
    BodyType body,
    String part,
    int depth,
    List<StructureFinding> findings) {

  /** Where the entity stands in the message. */
  public enum Role {
    MESSAGE,
    ATTACHED_MESSAGE,
    PART
  }
}
