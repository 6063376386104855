package dev.mailmend.store.imap;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Makes a {@link ScriptedServer} show numbered messages as Google's page on its IMAP extensions
 * describes: a mailbox for each label, special ones in the account's language, and X-GM-MSGID.
 */
final class ImitatedGmail {
  static final String ALL = "[Gmail]/Alle Nachrichten";
  static final String SENT = "[Gmail]/Gesendet";
  static final String IMPORTANT = "[Gmail]/Wichtig";
  static final String STARRED = "[Gmail]/Markiert";
  static final String SPAM = "[Gmail]/Spam";
  static final String TRASH = "[Gmail]/Papierkorb";

  private static final Map<String, String> ATTRIBUTES =
      Map.of(
          ALL,
          "\\All",
          SENT,
          "\\Sent",
          IMPORTANT,
          "\\Important",
          STARRED,
          "\\Flagged",
          SPAM,
          "\\Junk",
          TRASH,
          "\\Trash");

  /** For each mailbox, the numbers of its messages by UID. */
  private final Map<String, TreeMap<Integer, Integer>> mailboxes = new TreeMap<>();

  /** Each connection has its own thread. */
  private final ThreadLocal<String> open = new ThreadLocal<>();

  private int lastUid;
  private Consumer<String> onOpen = name -> {};

  ImitatedGmail(ScriptedServer server) {
    server.offer("UNSELECT X-GM-EXT-1").answer("LIST", command -> list());
    server.on("STATUS", "NO [CANNOT] ask by EXAMINE").answer("EXAMINE", this::examine);
    server.answer("(UID )?FETCH", this::fetch);
  }

  /** Makes a mailbox show exactly these messages. Those that it had keep their UIDs. */
  synchronized ImitatedGmail show(String mailbox, Integer... numbers) {
    TreeMap<Integer, Integer> shown = mailboxes.computeIfAbsent(mailbox, name -> new TreeMap<>());
    shown.values().retainAll(List.of(numbers));
    Stream.of(numbers).filter(n -> !shown.containsValue(n)).forEach(n -> shown.put(++lastUid, n));
    return this;
  }

  synchronized void hide(String mailbox) {
    mailboxes.remove(mailbox);
  }

  synchronized void onOpen(Consumer<String> action) {
    onOpen = action;
  }

  private synchronized List<String> list() {
    List<String> reply = new ArrayList<>(List.of("* LIST (\\Noselect) \"/\" \"[Gmail]\""));
    for (String name : mailboxes.keySet()) {
      reply.add(
          "* LIST (%s) \"/\" \"%s\""
              .formatted(ATTRIBUTES.getOrDefault(name, ""), name.replace("\"", "\\\"")));
    }
    reply.add("OK done");
    return reply;
  }

  private synchronized List<String> examine(String command) {
    open.set(command.substring("EXAMINE \"".length(), command.length() - 1).replace("\\", ""));
    onOpen.accept(open.get());
    return List.of(
        "* " + mailboxes.get(open.get()).size() + " EXISTS", "* OK [UIDVALIDITY 7] .", "OK done");
  }

  private synchronized List<String> fetch(String command) {
    boolean byUid = command.startsWith("UID");
    String set = command.split(" ", -1)[byUid ? 2 : 1];
    List<String> reply = new ArrayList<>();
    int position = 0;
    for (Map.Entry<Integer, Integer> message : mailboxes.get(open.get()).entrySet()) {
      position++;
      if (contains(set, byUid ? message.getKey() : position)) {
        reply.add(
            "* %d FETCH (%sUID %d)"
                .formatted(position, items(command, message.getValue()), message.getKey()));
      }
    }
    reply.add("OK done");
    return reply;
  }

  /** Messages from 100 on are twins of those below. The ids do not fit a signed long. */
  private static String items(String command, int number) {
    String text = "Subject: " + number % 100 + "\r\n\r\nbody\r\n";
    if (command.contains("BODY")) {
      return "BODY[] " + ScriptedMailbox.literal(text) + " ";
    }
    return (command.contains("X-GM-MSGID")
            ? "X-GM-MSGID 18446744073709550%03d ".formatted(number)
            : "")
        + "FLAGS () INTERNALDATE \"01-Jan-2020 00:00:00 +0000\" RFC822.SIZE %d "
            .formatted(text.length());
  }

  private static boolean contains(String set, int number) {
    return Stream.of(set.split(",", -1))
        .map(
            range ->
                Stream.of(range.split(":", -1)).mapToInt(Integer::parseInt).summaryStatistics())
        .anyMatch(range -> range.getMin() <= number && number <= range.getMax());
  }
}
