package dev.mailmend.batch;

import static dev.mailmend.io.StoreException.usage;

import dev.mailmend.batch.JobSpec.Setting;
import dev.mailmend.io.CsvTable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.JobOptions;
import dev.mailmend.option.Option;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/** Turns the rows of a table into jobs. A column is an option's name, as in a config file. */
public final class JobList {
  static final String ID = "id";
  static final String SOURCE = "source";
  static final String DEST = "dest";

  private static final String OPTIONS = "options";
  private static final Set<String> OWN_COLUMNS = Set.of(ID, SOURCE, DEST);
  private static final Pattern REMARK =
      Pattern.compile("#.*|(note|comment|remark)s?|description|name");
  private static final Pattern SECRET =
      Pattern.compile(".*(pass(word|wort|wd)?|pwd?|secret|token)s?-?\\d?");
  private static final int ERRORS_SHOWN = 20;
  private static final int LONGEST_ID = 200;

  private final CsvTable csv;

  private final List<Setting> defaults;

  /** What else must hold for each job. */
  @FunctionalInterface
  public interface JobRule {
    void check(JobSpec job) throws IOException;
  }

  /**
   * What checking the whole list found.
   *
   * @param errors the first few, each with its line; empty if the list is sound
   */
  public record ListCheck(int jobs, int longestId, List<String> errors) {}

  public JobList(CsvTable csv, List<Setting> defaults) throws StoreException {
    this.csv = csv;

    this.defaults = defaults;
    for (String column : csv.header().cells()) {
      checkColumn(column);
    }
  }

  public ListCheck check(JobRule rule) throws IOException {
    Map<String, Long> lineOfId = new HashMap<>();
    List<String> errors = new ArrayList<>();
    int jobs = 0;
    int faulty = 0;
    int longestId = 0;
    CsvTable.Rows rows = csv.rows();
    for (CsvTable.Row row = rows.next(); row != null; row = rows.next()) {
      try {
        JobSpec job = job(row, ++jobs);
        Long earlier = lineOfId.putIfAbsent(job.id(), row.line());
        if (earlier != null) {
          throw usage("the id " + job.id() + " is that of line " + earlier + " too");
        }
        longestId = Math.max(longestId, job.id().length());
        var unused = job.values();
        rule.check(job);
      } catch (StoreException e) {
        if (++faulty <= ERRORS_SHOWN) {
          String message = String.valueOf(e.getMessage());
          String where = csv.where(row) + ": ";
          errors.add(message.startsWith(where) ? message : where + message);
        }
      }
    }
    if (faulty > ERRORS_SHOWN) {
      errors.add((faulty - ERRORS_SHOWN) + " more rows have errors");
    }
    return new ListCheck(jobs, longestId, errors);
  }

  public JobSequence jobs() throws IOException {
    CsvTable.Rows rows = csv.rows();
    AtomicInteger number = new AtomicInteger();
    return () -> {
      CsvTable.Row row = rows.next();
      return row == null ? null : job(row, number.incrementAndGet());
    };
  }

  private void checkColumn(String column) throws StoreException {
    String where = csv.where(csv.header()) + ": ";
    Option<?> option = JobOptions.ofListedJob(column).orElse(null);
    if (SECRET.matcher(column).matches()) {
      throw usage(
          where
              + "the column "
              + column
              + " would hold a secret, which must not stand in a list;"
              + " name a file or variable in source-password-file, dest-password-env or the like");
    } else if (column.isEmpty() || column.equals(OPTIONS) || REMARK.matcher(column).matches()) {
      return;
    } else if (option == null && !OWN_COLUMNS.contains(column)) {
      csv.requireReadable(column, csv.header());
      throw usage(
          where
              + "unknown column "
              + column
              + "; the columns are source, dest, id, options, and"
              + " the options of run that suit a batch; one that starts with # is ignored");
    } else if (csv.column(column) != csv.header().cells().lastIndexOf(column)
        && (option == null || !option.isRepeatable())) {
      throw usage(where + "the column " + column + " is there twice");
    }
  }

  /** Reads a table of jobs, or of their results; {@code what} names it in errors. */
  public static CsvTable table(Path file, String what) throws StoreException {
    return CsvTable.read(file, what, SOURCE, DEST);
  }

  private JobSpec job(CsvTable.Row row, int number) throws StoreException {
    List<Setting> options = new ArrayList<>();
    for (int i = 0; i < row.cells().size(); i++) {
      String column = csv.header().cell(i);
      if (!row.cell(i).isEmpty() && !REMARK.matcher(column).matches()) {
        csv.requireReadable(row.cell(i), row);
        if (column.isEmpty()) {
          throw usage("cell " + (i + 1) + " has no column; quote a cell that holds the delimiter");
        }
        options.addAll(settings(column, row.cell(i)));
      }
    }
    return new JobSpec(number, id(row, number), location(row, SOURCE), location(row, DEST), options)
        .withDefaults(defaults);
  }

  private String id(CsvTable.Row row, int number) throws StoreException {
    String id = row.cell(csv.column(ID));
    if (id.startsWith("#") && csv.column(ID) == 0) {
      throw usage("the id starts with #; remove it, or add a space to make the row a comment");
    } else if (id.length() > LONGEST_ID) {
      throw usage("the id has over " + LONGEST_ID + " characters");
    }
    return id.isEmpty() ? Integer.toString(number) : id;
  }

  private String location(CsvTable.Row row, String column) throws StoreException {
    String location = row.cell(csv.column(column));
    if (location.isEmpty() || location.indexOf('\n') >= 0) {
      throw usage("the " + column + (location.isEmpty() ? " is missing" : " has a line break"));
    }
    return location;
  }

  /** Each line of a cell is a value of its own. */
  private List<Setting> settings(String column, String cell) throws StoreException {
    if (column.equals(OPTIONS)) {
      return commandLine(cell);
    }
    List<Setting> settings = new ArrayList<>();
    Option<?> option = JobOptions.ofListedJob(column).orElse(null);
    if (option != null) {
      for (String value : cell.lines().map(String::strip).filter(v -> !v.isEmpty()).toList()) {
        settings.add(setting(option, value));
      }
    }
    return settings;
  }

  private List<Setting> commandLine(String cell) throws StoreException {
    List<Setting> settings = new ArrayList<>();
    for (Iterator<String> words = words(cell).iterator(); words.hasNext(); ) {
      String word = words.next();
      Setting given = Setting.of(word);
      Option<?> option = JobOptions.ofListedJob(Option.nameOf(given.name())).orElse(null);
      if (option == null) {
        // Whatever is no option's name may be a password, so it is not repeated.
        throw usage(
            word.startsWith("--")
                ? "--" + given.name() + " is no option for a job"
                : "expected options such as --profile minimal; quote a value that holds spaces");
      }
      boolean inNextWord = !word.contains("=") && !option.isSwitch() && words.hasNext();
      String value = inNextWord ? words.next() : given.value();
      settings.add(setting(option, value));
    }
    return settings;
  }

  private static Setting setting(Option<?> option, String value) throws StoreException {
    try {
      return new Setting(option.name(), option.textOfSetting(value));
    } catch (IllegalArgumentException e) {
      throw usage(String.valueOf(e.getMessage()));
    }
  }

  /** Splits at spaces outside quotes. Nothing is expanded. */
  private static List<String> words(String text) throws StoreException {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    char quote = 0;
    for (char c : (text + " ").toCharArray()) {
      if (quote == 0 && (Character.isWhitespace(c) || c == '\u00a0')) {
        words.add(word.toString());
        word.setLength(0);
      } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
        quote = quote == 0 ? c : 0;
      } else {
        word.append(c);
      }
    }
    if (quote != 0) {
      throw usage("a quote in the options is not closed");
    }
    words.removeIf(String::isEmpty);
    return words;
  }
}
