package dev.mailmend.cli.command;

import dev.mailmend.cli.option.CommandOptions;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Segment;
import dev.mailmend.io.Printable;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldSettings;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code mailmend decode}. */
@Command(
    name = "decode",
    description = {
      "Prints one field value as text, in UTF-8.",
      "Control characters and bytes of no known charset are shown as \\xNN."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend decode '=?iso-8859-1?Q?Gr=FC=DFe?='",
      "  mailmend decode --field From '=?utf-8?B?Wm/Dqw==?= <zoe@example.org>'",
      "  mailmend decode --explain --assume-charset koi8-r < subject.txt"
    })
final class DecodeCommand implements Subcommand {
  /** The codec gives a byte of no known charset as this lone surrogate plus the byte. */
  private static final int RAW_BYTE = 0xdc00;

  @Mixin FieldValue value = new FieldValue();

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException {
    FieldMender fields = new FieldMender(settings(options));
    FieldClass fieldClass = fields.classify(options.get(MendOptions.FIELD));
    byte[] bytes = value.read(terminal);
    StringBuilder result = new StringBuilder(shown(fields.decode(fieldClass, bytes)));
    if (options.get(CommandOptions.EXPLAIN)) {
      for (Segment segment : fields.explain(fieldClass, bytes)) {
        describe(segment, result);
      }
    }
    terminal.printLine(result.toString());
    return ExitStatus.DONE;
  }

  private static FieldSettings settings(OptionValues options) {
    return new FieldSettings(
        Profile.NORMALISE,
        options.get(MendOptions.ASSUME_CHARSET),
        options.get(MendOptions.GUESS),
        false,
        false,
        false,
        Map.of());
  }

  private static void describe(Segment segment, StringBuilder out) {
    Charset charset = segment.charset();
    out.append("\n\n").append(segment.kind().name().toLowerCase(Locale.ROOT));
    out.append(" \"").append(shown(segment.text())).append('"');
    if (charset != null) {
      out.append("\n  charset: ").append(CharsetLabels.labelOf(charset));
    }
    out.append("\n  bytes:   ").append(HexFormat.ofDelimiter(" ").formatHex(segment.bytes()));
    for (Code code : new TreeSet<>(segment.codes())) {
      out.append("\n  finding: ").append(code.id()).append(": ").append(code.description());
    }
  }

  private static String shown(String text) {
    StringBuilder shown = new StringBuilder();
    for (int c : text.codePoints().toArray()) {
      if ((c & ~0xff) == RAW_BYTE) {
        shown.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
      } else {
        shown.append(c == '\t' ? "\t" : Printable.of(Character.toString(c)));
      }
    }
    return shown.toString();
  }
}
