package dev.mailmend.option;

import static dev.mailmend.option.OptionUse.BATCH;
import static dev.mailmend.option.OptionUse.CHECK;
import static dev.mailmend.option.OptionUse.DEST_URI;
import static dev.mailmend.option.OptionUse.FILTER;
import static dev.mailmend.option.OptionUse.GATEWAY;
import static dev.mailmend.option.OptionUse.GATEWAY_URI;
import static dev.mailmend.option.OptionUse.JOB_LIST;
import static dev.mailmend.option.OptionUse.NORMALISE_URI;
import static dev.mailmend.option.OptionUse.RESTORE;
import static dev.mailmend.option.OptionUse.RUN;
import static dev.mailmend.option.OptionUse.SOURCE_URI;
import static dev.mailmend.option.OptionUse.VERIFY;
import static dev.mailmend.option.OptionUse.WORKER;

import java.util.List;

/** A heading of the help, in the help's order. A group also says what usually takes its options. */
public enum OptionGroup {
  /** The options that most calls of a command need. Each names its own uses. */
  COMMON("Common options"),
  MENDING("Mending", RUN, CHECK, VERIFY, FILTER, GATEWAY, BATCH, WORKER, JOB_LIST, NORMALISE_URI),
  FIELDS("Editing fields in a route", OptionUse.FIELDS_URI),
  SELECTION("Choosing mail", RUN, CHECK, VERIFY, RESTORE, BATCH, WORKER, JOB_LIST, SOURCE_URI),
  STATE("Ledger and change record", RUN, JOB_LIST, DEST_URI),
  SENDING("Sending by SMTP or LMTP", RUN, JOB_LIST, DEST_URI),
  CLIENTS("The gateway's clients", GATEWAY, GATEWAY_URI),
  QUEUE("The queue", BATCH, WORKER),
  PACING("Speed and retries", RUN, CHECK, VERIFY, RESTORE, BATCH, WORKER, JOB_LIST, SOURCE_URI),
  CONNECTION(
      "Connections",
      RUN,
      CHECK,
      VERIFY,
      RESTORE,
      GATEWAY,
      BATCH,
      WORKER,
      JOB_LIST,
      SOURCE_URI,
      DEST_URI),
  SOURCE_LOGIN("Login at SOURCE", RUN, CHECK, VERIFY, RESTORE, BATCH, WORKER, JOB_LIST, SOURCE_URI),
  DEST_LOGIN("Login at DEST", RUN, VERIFY, RESTORE, GATEWAY, BATCH, WORKER, JOB_LIST, DEST_URI);

  private final String heading;

  @SuppressWarnings("ImmutableEnumChecker") // List.of makes an immutable list.
  private final List<OptionUse> uses;

  OptionGroup(String heading, OptionUse... uses) {
    this.heading = heading;
    this.uses = List.of(uses);
  }

  public String heading() {
    return heading;
  }

  List<OptionUse> uses() {
    return uses;
  }
}
