package dev.mailmend.cli;

import dev.mailmend.cli.Filter.Telling;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.MendSettingParser;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/**
 * Runs {@code filter} without picocli, which takes longer to start than all the rest: mail servers
 * start this command once a message. Help, config files and every mistake are left to picocli.
 */
final class QuickFilter {
  private final Mender.Builder builder = Mender.builder().signed(Signed.KEEP);
  private Telling telling = Telling.LEFT;

  private QuickFilter() {}

  /** Runs the command line if it is a plain {@code filter}, and tells whether it was. */
  static boolean run(String[] args, Terminal terminal) throws IOException {
    if (args.length == 0 || !args[0].equals("filter")) {
      return false;
    }
    QuickFilter quick = new QuickFilter();
    if (!quick.understands(args)) {
      return false;
    }
    new Filter(terminal, quick.telling).run(quick.builder.build());
    return true;
  }

  private boolean understands(String[] args) {
    Set<String> given = new HashSet<>();
    int next = 1;
    while (next < args.length) {
      String arg = args[next++];
      int equals = arg.indexOf('=');
      String option = equals < 0 ? arg : arg.substring(0, equals);
      boolean understood =
          switch (option) {
            case "-q", "--quiet" -> equals < 0 && tell(Telling.NONE);
            case "-v", "--verbose" -> equals < 0 && tell(Telling.ALL);
            case "--nested", "--legacy-filenames", "--nfc" -> equals < 0 && apply(option, "on");
            case "--profile",
                "--signed",
                "--assume-charset",
                "--guess",
                "--fix",
                "--field-class",
                "--exclude-field" ->
                equals >= 0
                    ? apply(option, arg.substring(equals + 1))
                    : next < args.length && apply(option, args[next++]);
            default -> false;
          };
      if (!understood || !given.add(option)) {
        return false;
      }
    }
    // Which of these wins for a field named in both must not depend on their order.
    return !(given.contains("--field-class") && given.contains("--exclude-field"));
  }

  private boolean tell(Telling chosen) {
    boolean first = telling == Telling.LEFT;
    telling = chosen;
    return first;
  }

  private boolean apply(String option, String value) {
    try {
      MendSettingParser.apply(builder, option, value);
      return !value.startsWith("-");
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
