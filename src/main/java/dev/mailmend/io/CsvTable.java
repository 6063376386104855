package dev.mailmend.io;

import static dev.mailmend.io.StoreException.usage;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * A table with named columns, as spreadsheets save it. Its text is kept deflated, and each reading
 * parses it anew: a long list takes little memory, and what runs is what was checked, even if the
 * file is edited meanwhile.
 */
public final class CsvTable {
  private static final String DELIMITERS = ",;\t|";
  private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=([^\"])\"?[,;\t]*");
  private static final Pattern COMMENT = Pattern.compile("(?s)#+(\\s.*)?");
  private static final String BLANKS = "\u00a0\u202f\u200b\ufeff\u001a";

  private final Path file;
  private final byte[] body;
  private final CSVFormat format;
  private final Row header;
  private final List<String> required;

  /** A row, with the line on which it starts. */
  public record Row(long line, List<String> cells) {
    public String cell(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }
  }

  private CsvTable(Path file, byte[] body, CSVFormat format, Row header, List<String> required) {
    this.file = file;
    this.body = body;
    this.format = format;
    this.header = header;
    this.required = required;
  }

  /**
   * Reads the file once. Its header also shows the delimiter.
   *
   * @param what the kind of file, for errors
   * @param required the columns by which the header is found
   */
  public static CsvTable read(Path file, String what, String... required) throws StoreException {
    try (BufferedReader text = TextFile.open(file)) {
      return read(file, text, List.of(required));
    } catch (StoreException e) {
      throw e;
    } catch (IOException e) {
      throw TextFile.unreadable(file, what, e);
    }
  }

  private static CsvTable read(Path file, BufferedReader text, List<String> required)
      throws IOException {
    String delimiters = DELIMITERS;
    long number = 1;
    for (String line = text.readLine(); line != null; line = text.readLine(), number++) {
      Matcher separator = SEPARATOR_LINE.matcher(line);
      if (number == 1 && line.startsWith("PK\3\4")) {
        throw usage(file + " is a workbook, not text; save it as CSV");
      } else if (separator.matches()) {
        delimiters = separator.group(1) + DELIMITERS;
      } else if (line.toLowerCase(Locale.ROOT).contains(required.get(0))
          && !COMMENT.matcher(line).matches()) {
        for (int i = 0; i < delimiters.length(); i++) {
          CSVFormat format = format(delimiters.charAt(i));
          List<String> names = names(line, format);
          if (names.containsAll(required)) {
            return new CsvTable(file, deflate(text), format, new Row(number, names), required);
          }
        }
      }
    }
    throw usage(file + ": no line is a header with the columns " + String.join(" and ", required));
  }

  private static byte[] deflate(BufferedReader text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Writer out = new OutputStreamWriter(new DeflaterOutputStream(bytes), UTF_8)) {
      for (String line = text.readLine(); line != null; line = text.readLine()) {
        out.append(line).append('\n');
      }
    }
    return bytes.toByteArray();
  }

  /** The columns' names, in lower case and with hyphens between words. */
  public Row header() {
    return header;
  }

  public int column(String name) {
    return header.cells().indexOf(name);
  }

  public String where(Row row) {
    return file + ", line " + row.line();
  }

  public Rows rows() throws IOException {
    InputStream bytes = new InflaterInputStream(new ByteArrayInputStream(body));
    return new Rows(format.parse(new InputStreamReader(bytes, UTF_8)));
  }

  /** The rows below the header, without blank ones, comments and repeats of the header. */
  public final class Rows {
    private final CSVParser parser;

    private Rows(CSVParser parser) {
      this.parser = parser;
    }

    /** Null after the last. */
    public @Nullable Row next() throws StoreException {
      while (true) {
        long line = header.line() + parser.getCurrentLineNumber() + 1;
        Iterator<CSVRecord> records = parser.iterator();
        try {
          if (!records.hasNext()) {
            return null;
          }
        } catch (UncheckedIOException e) {
          throw usage(
              file + ", line " + line + ": a quote is not closed, or has text after its end");
        }
        Row row = new Row(line, records.next().stream().map(CsvTable::trim).toList());
        if (counts(row)) {
          return row;
        }
      }
    }

    private boolean counts(Row row) {
      // In the id column #17 may be a ticket's number, so there a comment needs a space.
      boolean comment =
          column("id") == 0 ? COMMENT.matcher(row.cell(0)).matches() : row.cell(0).startsWith("#");
      boolean repeat =
          required.stream().allMatch(name -> name.equals(name(row.cell(column(name)))));
      return !comment && !repeat && !row.cells().stream().allMatch(String::isEmpty);
    }
  }

  /** Refuses a cell that was saved in a legacy code page. */
  public void requireReadable(String cell, Row row) throws StoreException {
    TextFile.requireReadable(cell, file, row.line());
  }

  private static CSVFormat format(char delimiter) {
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(true)
        .get();
  }

  private static List<String> names(String line, CSVFormat format) {
    try (CSVParser parser = CSVParser.parse(line, format)) {
      return parser.iterator().next().stream().map(CsvTable::name).toList();
    } catch (IOException | UncheckedIOException anotherDelimiter) {
      return List.of();
    }
  }

  private static String name(String cell) {
    return trim(cell)
        .toLowerCase(Locale.ROOT)
        .replaceAll("[\\h_]+", "-")
        .replaceFirst("^--", "")
        .replaceFirst("^destination\\b", "dest");
  }

  /** Also drops the invisible characters that come along when text is pasted. */
  private static String trim(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && blank(cell.charAt(start))) {
      start++;
    }
    while (start < end && blank(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  private static boolean blank(char c) {
    return Character.isWhitespace(c) || BLANKS.indexOf(c) >= 0;
  }
}
