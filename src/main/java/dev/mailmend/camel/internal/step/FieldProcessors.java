package dev.mailmend.camel.internal.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.internal.FieldLookup;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldSettings;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;

/** The steps that deal in one field's value, and edit no message. */
public final class FieldProcessors {
  private FieldProcessors() {}

  public static Processor decode(String field, List<Charset> assumed, boolean guess) {
    FieldMender fields = fields(assumed, guess);
    return exchange ->
        exchange.getMessage().setBody(fields.decode(fields.classify(field), bytes(exchange)));
  }

  public static Processor encode(String field) {
    FieldMender fields = fields(List.of(), false);
    return exchange ->
        exchange.getMessage().setBody(fields.encode(field, new String(bytes(exchange), UTF_8)));
  }

  /** Puts the named field's text in a property, which is unset for a message without the field. */
  static Processor read(Mender mender, String field) {
    FieldLookup lookup = new FieldLookup(mender, field);
    return exchange -> {
      MailInFlight mail = MailInFlight.of(exchange);
      try (InputStream in = mail.mending().content().open()) {
        exchange.setProperty(MailProcessors.TEXT, lookup.in(in));
      }
      // A body that was a stream has been used up.
      mail.applyTo(exchange);
    };
  }

  private static FieldMender fields(List<Charset> assumed, boolean guess) {
    return new FieldMender(
        new FieldSettings(Profile.NORMALISE, assumed, guess, false, false, false, Map.of()));
  }

  private static byte[] bytes(Exchange exchange) throws Exception {
    return exchange.getMessage().getBody() instanceof String text
        ? text.getBytes(UTF_8)
        : exchange.getMessage().getMandatoryBody(byte[].class);
  }
}
