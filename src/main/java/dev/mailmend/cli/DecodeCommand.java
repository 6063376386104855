package dev.mailmend.cli;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.Code;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Segment;
import dev.mailmend.job.Printable;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.internal.MendSettingParser;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldSettings;
import dev.mailmend.store.StoreException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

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
final class DecodeCommand implements Callable<Integer> {
  /** The codec gives a byte of no known charset as this lone surrogate plus the byte. */
  private static final int RAW_BYTE = 0xdc00;

  @ParentCommand Main main;

  @Mixin FieldValue value = new FieldValue();

  @Option(
      names = "--explain",
      description = "Also show each segment, with its charset, bytes and findings.")
  boolean explain;

  @Option(names = "--assume-charset", paramLabel = "A,B", description = MendOptions.ASSUME_CHARSET)
  List<String> assumeCharset = new ArrayList<>();

  @Option(names = "--guess", paramLabel = "on|off", description = MendOptions.GUESS)
  String guess = "on";

  @Override
  public Integer call() throws IOException {
    Terminal terminal = main.terminal();
    FieldMender fields = new FieldMender(settings());
    FieldClass fieldClass = fields.classify(value.name());
    byte[] bytes = value.read(terminal);
    StringBuilder result = new StringBuilder(shown(fields.decode(fieldClass, bytes)));
    if (explain) {
      for (Segment segment : fields.explain(fieldClass, bytes)) {
        describe(segment, result);
      }
    }
    FieldValue.print(terminal, result.toString());
    return ExitStatus.DONE;
  }

  private FieldSettings settings() throws StoreException {
    try {
      List<Charset> assumed = MendSettingParser.charsets(String.join(",", assumeCharset));
      return new FieldSettings(
          Profile.NORMALISE,
          assumed,
          MendSettingParser.onOrOff(guess),
          false,
          false,
          false,
          Map.of());
    } catch (IllegalArgumentException e) {
      throw StoreException.usage(e.getMessage() + "; see mailmend decode --help");
    }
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
