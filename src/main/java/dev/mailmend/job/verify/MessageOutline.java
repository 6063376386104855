package dev.mailmend.job.verify;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.codec.Address;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.codec.MailDate;
import dev.mailmend.codec.MessageIds;
import dev.mailmend.store.content.Digests;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a message in order to compare it.
 *
 * @param header the digest of the header
 * @param body the digest of the body
 * @param subject as it is written, by which to name the message
 * @param fields a checksum for each field name, which only serves to say what differs
 * @param values of the {@link #IDENTIFYING} fields that it has, one character for each byte
 */
record MessageOutline(
    String header,
    String body,
    Traits traits,
    String subject,
    Map<String, String> fields,
    Map<String, String> values) {

  /**
   * What the digests leave out, and may still keep a copy from counting.
   *
   * @param openEnd whether it lacks its last line end, where the digests take that as given
   * @param nul whether it holds a NUL and IMAP is on one side
   * @param rightLength whether its Content-Length is right; null if it has none
   */
  record Traits(boolean openEnd, boolean nul, @Nullable Boolean rightLength) {}

  /** The fields that identify a message, since every server keeps their meaning. */
  static final List<String> IDENTIFYING =
      List.of("Message-ID", "Date", "Subject", "From", "To", "Cc");

  private static final HeaderDecoder READER = HeaderDecoder.builder().guess(false).build();

  String digest() {
    return header + body;
  }

  /** Empty if the message has no such field. */
  String value(String name) {
    return values.getOrDefault(name, "");
  }

  /** A digest of the subject and the addresses. */
  String gist() {
    return Digests.label(
        IDENTIFYING.stream().skip(2).map(this::value).collect(Collectors.joining("\n")));
  }

  /** The outline of what the identifying fields mean, however they are written. */
  MessageOutline loosened() {
    Map<String, String> meanings = new LinkedHashMap<>();
    Map<String, String> checksums = new LinkedHashMap<>();
    for (String name : IDENTIFYING) {
      String meaning = meaning(name, value(name));
      if (!meaning.isEmpty()) {
        meanings.put(name, meaning);
        checksums.put(name, Digests.label(meaning));
      }
    }
    return new MessageOutline(
        Digests.label(checksums.toString()),
        "",
        new Traits(false, false, null),
        subject,
        checksums,
        meanings);
  }

  static String decode(String text) {
    String decoded = READER.decodeValue(FieldClass.TEXT, text.getBytes(ISO_8859_1));
    return decoded.replaceAll("\\s+", " ").strip();
  }

  private static String meaning(String name, String value) {
    return switch (name) {
      case "Message-ID" -> MessageIds.parse(value).map(id -> "<" + id + ">").orElse(value);
      case "Date" -> MailDate.parse(value).map(date -> "" + date.time().toInstant()).orElse(value);
      case "Subject" -> decode(value);
      default ->
          READER.decodeAddresses(value).stream()
              .flatMap(item -> item.mailboxes().stream())
              .map(Address.Mailbox::address)
              .map(address -> address.toLowerCase(Locale.ROOT))
              .distinct()
              .sorted()
              .collect(Collectors.joining(" "));
    };
  }
}
