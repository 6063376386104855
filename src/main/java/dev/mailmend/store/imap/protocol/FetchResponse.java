package dev.mailmend.store.imap.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import java.io.IOException;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/**
 * What a FETCH response tells of one message: -1 or null for what it does not.
 *
 * @param position its sequence number
 * @param offset where the body begins within the message, if it is only a part
 * @param gmailId X-GM-MSGID, which is the same in each mailbox that shows the message
 */
public record FetchResponse(
    int position,
    long uid,
    long size,
    @Nullable Flags flags,
    @Nullable Instant arrival,
    @Nullable Content body,
    long offset,
    @Nullable String gmailId) {
  private static final Pattern BODY = Pattern.compile("(?:BODY|BINARY)\\[](?:<(\\d+)>)?");

  public static FetchResponse parse(IMAPResponse response, ImapConnection connection)
      throws IOException {
    long uid = -1;
    long size = -1;
    long offset = -1;
    Flags flags = null;
    Instant arrival = null;
    String gmailId = null;
    Content body = connection.body();
    try {
      response.isNextNonSpace('(');
      while (!response.isNextNonSpace(')')) {
        String item = response.readString(' ');
        if (item == null || item.isEmpty()) {
          throw connection.garbled(response.toString());
        }
        switch (item.toUpperCase(Locale.ROOT)) {
          case "UID" -> uid = response.readLong();
          case "RFC822.SIZE" -> size = response.readLong();
          case "X-GM-MSGID" -> gmailId = response.readAtomString();
          case "FLAGS" -> flags = FlagNames.read(response.readSimpleList());
          case "INTERNALDATE" ->
              arrival = InternalDate.parse(String.valueOf(response.readString()));
          default -> {
            Matcher section = BODY.matcher(item.toUpperCase(Locale.ROOT));
            if (section.matches()) {
              offset = section.group(1) == null ? -1 : Uids.number(section.group(1));
              String quoted = response.readString();
              body = quoted == null ? body : Content.of(quoted.getBytes(ISO_8859_1));
            } else {
              skipValue(response);
            }
          }
        }
      }
    } catch (IndexOutOfBoundsException | NumberFormatException e) {
      throw connection.garbled(response.toString());
    }
    return new FetchResponse(
        response.getNumber(), uid, size, flags, arrival, body, offset, gmailId);
  }

  private static void skipValue(IMAPResponse response) {
    int depth = 0;
    do {
      response.skipSpaces();
      if (response.peekByte() == 0) {
        throw new IndexOutOfBoundsException("a list without an end");
      } else if (response.isNextNonSpace('(')) {
        depth++;
      } else if (depth > 0 && response.isNextNonSpace(')')) {
        depth--;
      } else if (response.peekByte() != '"' && response.peekByte() != ')') {
        response.skip(1);
        if (response.peekByte() != ' ') {
          response.readAtomString();
        }
      } else {
        response.readString();
      }
    } while (depth > 0);
  }

  /** A server may tell of one message in several responses. */
  public FetchResponse updatedBy(FetchResponse later) {
    return new FetchResponse(
        position,
        Math.max(uid, later.uid),
        Math.max(size, later.size),
        later.flags == null ? flags : later.flags,
        later.arrival == null ? arrival : later.arrival,
        null,
        -1,
        later.gmailId == null ? gmailId : later.gmailId);
  }

  /** Whether it has all that a listing asks for. */
  public boolean isDescribed() {
    return size >= 0 && flags != null && arrival != null;
  }

  public Entry entry() {
    String id = Long.toString(uid);
    return new Entry(
        id,
        gmailId == null ? id : "gmail " + gmailId,
        Math.max(size, 0),
        Objects.requireNonNullElse(flags, Flags.NONE),
        arrival);
  }
}
