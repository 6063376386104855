package dev.mailmend.camel.internal;

import dev.mailmend.job.option.MendOptions;
import dev.mailmend.mend.Signed;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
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
  @Override
  protected Endpoint createEndpoint(String uri, String step, Map<String, Object> parameters) {
    Processor processor =
        switch (step) {
          case "normalise", "normalize" -> {
            OptionValues options = take(parameters, OptionUse.NORMALISE_URI);
            yield new NormaliseProcessor(
                MendOptions.mender(options, Signed.REPAIR),
                MendOptions.mender(options, Signed.KEEP));
          }
          case "decode" -> {
            OptionValues options = take(parameters, OptionUse.DECODE_URI);
            yield FieldProcessors.decode(
                options.get(MendOptions.FIELD),
                options.get(MendOptions.ASSUME_CHARSET),
                options.get(MendOptions.GUESS));
          }
          case "encode" ->
              FieldProcessors.encode(take(parameters, OptionUse.ENCODE_URI).get(MendOptions.FIELD));
          default ->
              throw new IllegalArgumentException(
                  "there is no mailmend:" + step + "; use normalise, decode or encode");
        };
    return new ProcessorEndpoint(uri, this, processor);
  }

  private static OptionValues take(Map<String, Object> parameters, OptionUse step) {
    return UriOptions.take(parameters, Option.declaredIn(MendOptions.class), step);
  }
}
