package dev.mailmend.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.cli.output.Terminal;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldSettings;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code mailmend encode}. */
@Command(
    name = "encode",
    description = "Prints UTF-8 text as a 7-bit field value, folded to follow the field's name.",
    footer = {
      "",
      "Examples:",
      "  mailmend encode 'Gr\u00fc\u00dfe aus K\u00f6ln'",
      "  mailmend encode --field To '\"M\u00fcller, J\u00f6rg\" <jm@example.org>'",
      "  mailmend encode --field Content-Type 'text/plain; name=\"men\u00fc.txt\"'"
    })
final class EncodeCommand implements Subcommand {

  @Mixin FieldValue value = new FieldValue();

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    String name = options.get(MendOptions.FIELD);
    FieldSettings settings =
        new FieldSettings(
            Profile.NORMALISE,
            List.of(),
            false,
            options.get(MendOptions.LEGACY_FILENAMES),
            false,
            false,
            Map.of());
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(value.read(terminal))).toString();
      terminal.printLine(new FieldMender(settings).encode(name, text).replace("\r\n", "\n"));
    } catch (CharacterCodingException e) {
      throw StoreException.usage("the text is not UTF-8; mailmend decode can read other charsets");
    } catch (IllegalArgumentException e) {
      throw StoreException.usage(String.valueOf(e.getMessage()));
    }
    return ExitStatus.DONE;
  }
}
