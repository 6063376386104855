package dev.mailmend.store.mbox;

import dev.mailmend.store.mbox.format.MboxScanner;
import java.io.IOException;

/** Which messages of an mbox belong to the folder that is read, and their ids there. */
@FunctionalInterface
interface MessageChoice {
  MessageChoice ALL = message -> true;

  /** Is asked once of each message, in the file's order. */
  boolean takes(MboxScanner.Found message) throws IOException;

  /** The number is the message's place in the file, from 1, whichever others were taken. */
  default String id(long number) {
    return Long.toString(number);
  }
}
