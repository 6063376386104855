package dev.mailmend.upgrade;

import dev.mailmend.interop.Dovecot;
import java.util.stream.Stream;

/** The golden jobs between local stores, and to SMTP. */
class UpgradeTest extends UpgradeScenarios {
  @Override
  Stream<String> jobs() {
    return Stream.of(
        "mbox-mbox",
        "mbox-maildir",
        "maildir-eml",
        "maildir-maildir",
        "eml-mbox",
        "eml-eml",
        "mbox-smtp",
        "maildir-smtp",
        "killed-mbox-maildir",
        "killed-maildir-mbox",
        "killed-mbox-eml",
        "killed-mbox-smtp");
  }

  @Override
  Dovecot dovecot() {
    return null;
  }
}
