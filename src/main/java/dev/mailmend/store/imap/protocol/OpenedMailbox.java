package dev.mailmend.store.imap.protocol;

import java.util.List;
import java.util.Locale;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/** What a server says as it opens a mailbox. */
public final class OpenedMailbox implements ImapConnection.Listener {
  private int messages = -1;
  private String validity = "";
  private String nextUid = "";
  private long modSeq;
  private @Nullable List<String> permanentFlags;

  @Override
  public void heard(IMAPResponse response) {
    if (response.keyEquals("EXISTS")) {
      messages = response.getNumber();
    } else if (response.keyEquals("EXPUNGE") && messages > 0) {
      messages--;
    } else if (response.isOK()) {
      String text = CommandStatus.textOf(response);
      String[] code = CommandStatus.code(text);
      if (code.length > 1 && code[0].equals("UIDVALIDITY")) {
        validity = code[1];
      } else if (code.length > 1 && code[0].equals("UIDNEXT")) {
        nextUid = code[1];
      } else if (code.length > 1 && code[0].equals("HIGHESTMODSEQ")) {
        modSeq = Uids.number(code[1]);
      } else if (code[0].equals("PERMANENTFLAGS")) {
        permanentFlags = List.of(String.join(" ", code).split("[ ()]+"));
      }
    }
  }

  /** -1 if the server does not tell. */
  public int messages() {
    return messages;
  }

  /** Empty if the server does not tell. */
  public String validity() {
    return validity;
  }

  /** Differs after mail has come; empty if the server does not tell. */
  public String nextUid() {
    return nextUid;
  }

  /** 0 if the server does not tell. */
  long modSeq() {
    return modSeq;
  }

  /** A server that names no permanent flags keeps them all (RFC 3501 §6.3.1). */
  public boolean keeps(String flag) {
    return permanentFlags == null
        || permanentFlags.contains(flag.toUpperCase(Locale.ROOT))
        || (!FlagNames.isSystem(flag) && permanentFlags.contains("\\*"));
  }
}
