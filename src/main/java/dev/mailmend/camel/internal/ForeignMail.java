package dev.mailmend.camel.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Mail;
import dev.mailmend.store.NamedFile;
import jakarta.mail.Flags.Flag;
import jakarta.mail.MessagingException;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.camel.Exchange;
import org.apache.camel.StreamCache;
import org.apache.camel.WrappedFile;
import org.apache.camel.component.mail.MailMessage;
import org.apache.camel.support.SynchronizationAdapter;
import org.eclipse.angus.mail.imap.IMAPMessage;
import org.jspecify.annotations.Nullable;

/** Reads the message from an exchange that no mailmend consumer made. */
final class ForeignMail {
  private static final Map<Flag, String> SYSTEM_FLAGS =
      Map.of(
          Flag.ANSWERED, Flags.ANSWERED,
          Flag.DELETED, Flags.DELETED,
          Flag.DRAFT, Flags.DRAFT,
          Flag.FLAGGED, Flags.FLAGGED,
          Flag.SEEN, Flags.SEEN);

  private ForeignMail() {}

  /** Whether the exchange is one that {@code mailmend:fields} made for the text of a field. */
  static boolean carriesField(Exchange exchange) {
    return exchange.getProperty(MailProcessors.FIELD) != null;
  }

  static Mail read(Exchange exchange) throws IOException {
    if (carriesField(exchange)) {
      throw new IllegalArgumentException(
          "the route that through names gets a field's text, which is no message to mend or store");
    }
    // The stock mail consumer's body is only the content, without the header.
    Object stock =
        exchange.getMessage() instanceof MailMessage mail && mail.getOriginalMessage() != null
            ? mail.getOriginalMessage()
            : exchange.getMessage().getBody();
    if (stock instanceof jakarta.mail.Message message) {
      Content content = raw(message, exchange);
      return new Mail(
          Folder.TOP,
          entry(message, exchange.getExchangeId(), content.size()),
          content,
          null,
          null);
    }
    Content content = body(exchange);
    String id =
        Objects.requireNonNullElse(
            exchange.getMessage().getHeader(Exchange.FILE_NAME, String.class),
            exchange.getExchangeId());
    Long modified = exchange.getMessage().getHeader(Exchange.FILE_LAST_MODIFIED, Long.class);
    Entry entry =
        new Entry(
            id,
            id,
            content.size(),
            Flags.NONE,
            modified == null ? null : Instant.ofEpochMilli(modified));
    return new Mail(Folder.TOP, entry, content, null, fileOf(exchange));
  }

  /** The parts of a split file all bear its name, which then is the name of none of them. */
  private static @Nullable NamedFile fileOf(Exchange exchange) {
    String name = exchange.getMessage().getHeader(Exchange.FILE_NAME, String.class);
    boolean part =
        exchange.getProperty(Exchange.SPLIT_INDEX) != null
            && !(exchange.getMessage().getBody() instanceof WrappedFile<?>);
    return name == null || part ? null : new NamedFile(List.of(name.split("/", -1)));
  }

  static Content body(Exchange exchange) throws IOException {
    Object body = exchange.getMessage().getBody();
    Object file = body instanceof WrappedFile<?> wrapped ? wrapped.getFile() : body;
    if (body instanceof byte[] bytes) {
      return Content.of(bytes);
    } else if (body instanceof String text) {
      return Content.of(text.getBytes(UTF_8));
    } else if (body instanceof jakarta.mail.Message message) {
      return raw(message, exchange);
    } else if (file instanceof File || file instanceof Path) {
      return inFile(file instanceof File old ? old.toPath() : (Path) file);
    } else if (body instanceof StreamCache cache) {
      cache.reset();
    }
    try (InputStream in = exchange.getMessage().getBody(InputStream.class)) {
      if (in == null) {
        throw new IllegalArgumentException(
            "the body must be a raw message as byte[], InputStream or File, but is "
                + (body == null ? "empty" : body.getClass().getName()));
      }
      return keep(in, exchange);
    }
  }

  private static Entry entry(jakarta.mail.Message message, String id, long size)
      throws IOException {
    try {
      jakarta.mail.Flags flags = message.getFlags();
      List<String> names = new ArrayList<>(List.of(flags.getUserFlags()));
      SYSTEM_FLAGS.forEach(
          (flag, name) -> {
            if (flags.contains(flag)) {
              names.add(name);
            }
          });
      Instant arrival =
          message.getReceivedDate() == null ? null : message.getReceivedDate().toInstant();
      return new Entry(id, id, size, Flags.of(names), arrival);
    } catch (MessagingException e) {
      throw new IOException("cannot read the message's flags: " + e.getMessage(), e);
    }
  }

  private static Content raw(jakarta.mail.Message message, Exchange exchange) throws IOException {
    try {
      if (message instanceof IMAPMessage imap) {
        try (InputStream in = imap.getMimeStream()) {
          return keep(in, exchange);
        }
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      message.writeTo(bytes);
      return Content.of(bytes.toByteArray());
    } catch (MessagingException e) {
      throw new IOException("cannot read the message: " + e.getMessage(), e);
    }
  }

  /** Makes a stream readable again: in memory, or in a private file that goes with the exchange. */
  private static Content keep(InputStream in, Exchange exchange) throws IOException {
    byte[] start = in.readNBytes(Content.MEMORY_LIMIT + 1);
    if (start.length <= Content.MEMORY_LIMIT) {
      return Content.of(start);
    }
    Path spool = Files.createTempFile("mailmend-", ".eml");
    exchange
        .getExchangeExtension()
        .addOnCompletion(
            new SynchronizationAdapter() {
              @Override
              public void onDone(Exchange done) {
                try {
                  Files.deleteIfExists(spool);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              }
            });
    try (OutputStream out = Files.newOutputStream(spool)) {
      out.write(start);
      in.transferTo(out);
    }
    return inFile(spool);
  }

  private static Content inFile(Path file) throws IOException {
    long size = Files.size(file);
    return size <= Content.MEMORY_LIMIT
        ? Content.of(Files.readAllBytes(file))
        : new FileContent(file, size);
  }

  private record FileContent(Path file, long size) implements Content {
    @Override
    public InputStream open() throws IOException {
      return Files.newInputStream(file);
    }
  }
}
