package dev.mailmend.job.option;

import dev.mailmend.io.CsvTable;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.mend.Mender;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;

/** Reads the table of {@code --corrections}. */
final class CorrectionsFile {
  private static final String MATCH = "match";
  private static final String CHARSET = "charset";

  private CorrectionsFile() {}

  /** Gives the builder a correction for each row. */
  static void addTo(Mender.Builder builder, Path file) throws IOException {
    CsvTable table = CsvTable.read(file, "corrections file", MATCH, CHARSET);
    CsvTable.Rows rows = table.rows();
    for (CsvTable.Row row = rows.next(); row != null; row = rows.next()) {
      String match = row.cell(table.column(MATCH));
      table.requireReadable(match, row);
      try {
        Charset charset = MendOptions.charsetOf(row.cell(table.column(CHARSET)));
        // An apostrophe keeps a spreadsheet from taking @example.org for a formula.
        builder.correct(match.startsWith("'") ? match.substring(1) : match, charset);
      } catch (IllegalArgumentException e) {
        throw StoreException.usage(table.where(row) + ": " + Printable.of("" + e.getMessage()));
      }
    }
  }
}
