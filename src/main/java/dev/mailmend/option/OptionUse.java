package dev.mailmend.option;

import java.util.EnumSet;
import java.util.List;

/** A command, a job list or a kind of endpoint URI: something that takes options. */
public enum OptionUse {
  RUN,
  CHECK,
  VERIFY,
  RESTORE,
  FILTER,
  DECODE,
  ENCODE,
  GATEWAY,
  BATCH,
  WORKER,
  ROUTES,
  COMPLETION,
  /** A row of a job list, or a record of the queue. */
  JOB_LIST,
  /** A store's endpoint at the start of a route. */
  SOURCE_URI,
  /** A store's endpoint at the end of a route. */
  DEST_URI,
  NORMALISE_URI,
  DECODE_URI,
  ENCODE_URI,
  FIELDS_URI,
  GATEWAY_URI;

  /** Returns the uses that are commands, in the order of the help. */
  public static List<OptionUse> commands() {
    return List.copyOf(EnumSet.range(RUN, COMPLETION));
  }

  /** Returns the name as users type it. */
  public String word() {
    return ValueReaders.typed(this);
  }
}
