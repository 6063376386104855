package dev.mailmend.job.restore;

import java.io.IOException;

/** Why one message cannot be restored, while others can. */
final class NotRestorableException extends IOException {
  NotRestorableException(String reason) {
    super(reason);
  }
}
