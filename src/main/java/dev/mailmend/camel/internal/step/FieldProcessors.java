package dev.mailmend.camel.internal.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.mend.Profile;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldSettings;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;

/** The steps whose body is one field's value, as the {@code decode} and {@code encode} commands. */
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
