package dev.mailmend.job.option;

import static dev.mailmend.option.OptionGroup.FIELDS;

import dev.mailmend.option.Option;
import java.util.List;

/** The options that say which fields a route reads, edits, removes or adds. */
public final class FieldOptions {

  public static final Option<List<String>> NAME =
      Option.text(FIELDS, "name", "A,B")
          .commaSeparated()
          .help("Pass these fields; * and ? are wildcards. Default: all text fields.");

  public static final Option<String> THROUGH =
      Option.text(FIELDS, "through", "URI")
          .help(
              "The endpoint that gets each field's text as its body, and answers with the new text, or with null to remove the field.");

  public static final Option<List<String>> REMOVE =
      Option.text(FIELDS, "remove", "A,B")
          .commaSeparated()
          .help("Remove these fields; * and ? are wildcards.");

  public static final Option<String> ADD =
      Option.text(FIELDS, "add", "NAME")
          .help(
              "Add this field, unless it is there with the same text. Its text comes from text or through.");

  public static final Option<String> TEXT =
      Option.text(FIELDS, "text", "TEXT").help("The text of the field to add.");

  public static final Option<String> READ =
      Option.text(FIELDS, "read", "NAME")
          .help(
              "Put this field's decoded value in the property mailmend.text, and change nothing.");

  private FieldOptions() {}
}
