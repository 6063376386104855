package dev.mailmend.camel.internal;

import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.MendSettingParser;
import java.util.List;
import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultComponent;
import org.apache.camel.support.ProcessorEndpoint;

/**
 * Makes the endpoints {@code mailmend:normalise}, {@code mailmend:decode} and {@code
 * mailmend:encode}.
 */
public final class MendComponent extends DefaultComponent {
  private static final List<String> SETTINGS =
      List.of(
          "profile",
          "signed",
          "assumeCharset",
          "guess",
          "nested",
          "legacyFilenames",
          "nfc",
          "fix",
          "fieldClass",
          "excludeField");

  @Override
  protected Endpoint createEndpoint(String uri, String step, Map<String, Object> options) {
    Parameters parameters = new Parameters(options);
    Processor processor =
        switch (step) {
          case "normalise", "normalize" -> normalise(parameters);
          case "decode" ->
              FieldProcessors.decode(
                  field(parameters),
                  parameters.get("assumeCharset", MendSettingParser::charsets, List.of()),
                  parameters.flag("guess", true));
          case "encode" -> FieldProcessors.encode(field(parameters));
          default ->
              throw new IllegalArgumentException(
                  "there is no mailmend:" + step + "; use normalise, decode or encode");
        };
    return new ProcessorEndpoint(uri, this, processor);
  }

  private static Processor normalise(Parameters parameters) {
    boolean signedGiven = parameters.remaining().containsKey("signed");
    Mender.Builder builder = Mender.builder();
    for (String key : SETTINGS) {
      parameters.forEach(key, value -> MendSettingParser.apply(builder, key, value));
    }
    Mender forTransit = builder.build();
    return new NormaliseProcessor(
        signedGiven ? forTransit : builder.signed(Signed.REPAIR).build(), forTransit);
  }

  private static String field(Parameters parameters) {
    return parameters.get("field", name -> name, "Subject");
  }
}
