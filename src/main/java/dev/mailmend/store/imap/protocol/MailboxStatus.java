package dev.mailmend.store.imap.protocol;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;
import org.jspecify.annotations.Nullable;

/**
 * What a server says of a mailbox as a whole.
 *
 * @param validity empty if it does not tell
 * @param nextUid 0 if it does not tell
 * @param messages -1 if it does not tell
 * @param modSeq the highest mod-sequence (RFC 7162); 0 if it does not tell
 * @param bytes the size of all messages (RFC 8438); 0 if it does not tell
 */
public record MailboxStatus(String validity, long nextUid, int messages, long modSeq, long bytes) {
  public static final String ITEMS = "UIDVALIDITY UIDNEXT MESSAGES";

  private static final MailboxStatus UNKNOWN = new MailboxStatus("", 0, -1, 0, 0);
  private static final int TRIES = 3;

  /**
   * Finds the validity and the count without opening the mailbox, if the server allows.
   *
   * @param listed whether an earlier LIST has shown the mailbox
   * @return empty only if LIST agrees that there is no such mailbox
   */
  public static Optional<MailboxStatus> find(
      ImapConnection connection, String mailbox, boolean listed) throws IOException {
    MailboxStatus told = ask(connection, mailbox);
    if (told != null && told.isCredible()) {
      return Optional.of(told);
    }
    if (told == null && !mailbox.equals(Mailbox.INBOX) && !FolderListing.has(connection, mailbox)) {
      boolean opens = listed && connection.trySelect("EXAMINE", mailbox, new OpenedMailbox()).ok();
      if (!opens) {
        return Optional.empty();
      }
    }
    return Optional.of(examine(connection, mailbox));
  }

  public static MailboxStatus examine(ImapConnection connection, String mailbox)
      throws IOException {
    return examine(connection, mailbox, false);
  }

  /**
   * Opens the mailbox for reading, and sets EXISTS against STATUS. Mail may go between the two, so
   * a higher count from STATUS is believed only if it stays.
   *
   * @param inDetail whether to ask a server with CONDSTORE for the mod-sequence and the size too
   * @return a status with a validity and a count
   */
  public static MailboxStatus examine(ImapConnection connection, String mailbox, boolean inDetail)
      throws IOException {
    String items = ITEMS;
    if (inDetail && (connection.has("CONDSTORE") || connection.has("QRESYNC"))) {
      items += connection.has("STATUS=SIZE") ? " HIGHESTMODSEQ SIZE" : " HIGHESTMODSEQ";
    }
    for (int tries = 1; ; tries++) {
      var opened = new OpenedMailbox();
      MailboxStatus[] heard = {UNKNOWN};
      List<CommandStatus> answers =
          connection.selectAmid(
              List.of(command(mailbox, items)),
              "EXAMINE",
              mailbox,
              List.of(),
              response -> {
                heard[0] = response.keyEquals("STATUS") ? parse(response) : heard[0];
                opened.heard(response);
              });
      if (!answers.get(1).ok()) {
        throw connection.cannot("open " + Mailbox.decode(mailbox), answers.get(1));
      }
      MailboxStatus told = answers.get(0).ok() ? heard[0] : UNKNOWN;
      long nextUid = Uids.number(opened.nextUid());
      int counted = Math.max(opened.messages(), told.messages);
      if (counted <= 0 && nextUid != 1) {
        counted = countByFetch(connection, counted);
      }
      var both =
          new MailboxStatus(
              opened.validity().isEmpty() ? told.validity : opened.validity(),
              nextUid > 0 ? nextUid : told.nextUid,
              counted,
              opened.modSeq() > 0 ? opened.modSeq() : told.modSeq,
              told.bytes);
      boolean whole = !both.validity.isEmpty() && both.messages >= 0;
      if (whole && (both.messages == opened.messages() || tries == TRIES)) {
        return both;
      }
      if (tries == TRIES) {
        throw connection.cannot(
            "open " + Mailbox.decode(mailbox),
            "the server does not tell "
                + (both.messages < 0 ? "how many messages it holds" : "its UIDVALIDITY"));
      }
    }
  }

  /** Looks whether an open mailbox that seems empty is so. Without an answer, the doubt stays. */
  private static int countByFetch(ImapConnection connection, int told) throws IOException {
    int[] shown = {0};
    connection.attempt(
        new ImapCommand("UID FETCH 1:* (UID)"),
        response -> shown[0] += response.keyEquals("FETCH") ? 1 : 0);
    return shown[0] > 0 ? shown[0] : told;
  }

  /**
   * The answer to a CREATE.
   *
   * @param mailbox its status afterwards, or null if {@link #find} must be asked
   */
  public record Creation(CommandStatus answer, @Nullable MailboxStatus mailbox) {}

  /** Sends a CREATE, and asks for the mailbox's status in the same round trip. */
  public static Creation create(ImapConnection connection, ImapCommand create, String mailbox)
      throws IOException {
    connection.unselect();
    MailboxStatus[] heard = {UNKNOWN};
    List<CommandStatus> answers =
        connection.attemptAll(
            List.of(create, command(mailbox, ITEMS)),
            response -> heard[0] = response.keyEquals("STATUS") ? parse(response) : heard[0]);
    boolean told = answers.get(1).ok() && heard[0].isCredible();
    return new Creation(answers.get(0), told ? heard[0] : null);
  }

  /** Asks for the mailbox's status, and returns null if the server refuses. */
  private static @Nullable MailboxStatus ask(ImapConnection connection, String mailbox)
      throws IOException {
    // STATUS of the selected mailbox may be out of date (RFC 3501 §6.3.10).
    connection.unselect();
    MailboxStatus[] heard = {UNKNOWN};
    CommandStatus status =
        connection.attempt(
            command(mailbox, ITEMS),
            response -> heard[0] = response.keyEquals("STATUS") ? parse(response) : heard[0]);
    return status.ok() ? heard[0] : null;
  }

  private static ImapCommand command(String mailbox, String items) {
    return new ImapCommand("STATUS").string(mailbox).syntax("(" + items + ")");
  }

  /** Reads a STATUS response, and leaves it at the mailbox's name. */
  public static MailboxStatus parse(IMAPResponse response) {
    String rest = response.getRest().toUpperCase(Locale.ROOT);
    String[] words = rest.substring(rest.lastIndexOf('(') + 1).split("[ )]+", -1);
    Map<String, String> items = new HashMap<>();
    for (int i = 1; i < words.length; i++) {
      if (words[i].matches("\\d+")) {
        items.put(words[i - 1], words[i]);
      }
    }
    return new MailboxStatus(
        items.getOrDefault("UIDVALIDITY", ""),
        Uids.number(items.getOrDefault("UIDNEXT", "")),
        (int) Math.min(Uids.number(items.getOrDefault("MESSAGES", "-1")), Integer.MAX_VALUE),
        Uids.number(items.getOrDefault("HIGHESTMODSEQ", "")),
        Uids.number(items.getOrDefault("SIZE", "")));
  }

  /** Some servers answer STATUS with no validity, or with a count of 0 for any mailbox. */
  public boolean isCredible() {
    return !validity.isEmpty() && (messages > 0 || (messages == 0 && nextUid == 1));
  }
}
