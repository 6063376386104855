package dev.mailmend.simulation;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.Flags;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The commands of RFC 3501 that a job sends, for one connection, and the ways in which they fail.
 */
final class ImapCommands {
  private static final String OK = "OK done";
  private static final Pattern BODY = Pattern.compile("BODY\\.PEEK\\[](?:<(\\d+)\\.(\\d+)>)?");

  private final SimulatedServer server;
  private final Disturbances run;
  private final Story story;
  private final StringBuilder reply = new StringBuilder();

  /** The open mailbox's messages by position, with those whose expunge was not yet told. */
  private final List<ImapMailbox.Message> view = new ArrayList<>();

  private ImapMailbox selected;
  private boolean readOnly;
  private boolean hangsUp;

  ImapCommands(SimulatedServer server, Disturbances run, Story story) {
    this.server = server;
    this.run = run;
    this.story = story;
  }

  String capabilities() {
    return "[CAPABILITY " + ("IMAP4rev1 " + String.join(" ", server.extensions)).strip() + "]";
  }

  /** Whether the link ends after the last reply. */
  boolean hangsUp() {
    return hangsUp;
  }

  /** Takes a command with its tag, and returns all of the reply. */
  String execute(List<String> words) throws IOException {
    reply.setLength(0);
    boolean byUid = words.get(1).equals("UID");
    String verb = words.get(byUid ? 2 : 1);
    List<String> arguments = words.subList(byUid ? 3 : 2, words.size());
    if (selected != null && selected.removed) {
      hangsUp = true;
      return "* BYE the mailbox was deleted\r\n";
    }
    String status =
        switch (verb) {
          case "LOGIN" -> "OK " + capabilities() + " logged in";
          case "NOOP", "SUBSCRIBE", "UNSUBSCRIBE" -> OK;
          case "DELETE" -> delete(arguments.get(0));
          case "LIST", "LSUB" -> list(verb);
          case "CREATE" -> create(arguments.get(0));
          case "STATUS" -> status(server.mailboxes.get(arguments.get(0)));
          case "SELECT", "EXAMINE" ->
              select(server.mailboxes.get(arguments.get(0)), verb.equals("EXAMINE"));
          case "UNSELECT" -> unselect();
          case "APPEND" -> append(server.mailboxes.get(arguments.get(0)), arguments);
          case "FETCH" -> fetch(listed(matching(arguments.get(0), byUid)), arguments.get(1), byUid);
          case "SEARCH" -> search(arguments, byUid);
          case "STORE" -> store(matching(arguments.get(0), byUid), arguments);
          case "EXPUNGE" -> expunge(byUid ? matching(arguments.get(0), true) : view);
          default -> throw new AssertionError("the simulated server lacks " + words);
        };
    // Positions must stay while a command that uses them is answered (RFC 3501 §7.4.1).
    if (selected != null && (byUid || !Set.of("FETCH", "SEARCH", "STORE").contains(verb))) {
      tellChanges();
    }
    return reply + (hangsUp ? "" : words.get(0) + " " + status + "\r\n");
  }

  private String list(String verb) {
    server.mailboxes.keySet().forEach(name -> tell(verb + " () \"/\" \"" + name + "\""));
    return OK;
  }

  private String create(String name) {
    if (server.mailboxes.containsKey(name)) {
      return "NO [ALREADYEXISTS] it exists";
    }
    server.create(name);
    return OK;
  }

  private String delete(String name) {
    story.tell("    DELETE " + name);
    server.remove(name);
    return OK;
  }

  private String status(ImapMailbox mailbox) {
    if (mailbox == null) {
      return "NO [NONEXISTENT] no such mailbox";
    }
    if (!run.strikes(Event.EMPTY_STATUS, 0.4, mailbox.name)) {
      tell(
          "STATUS \"%s\" (UIDVALIDITY %d UIDNEXT %d MESSAGES %d)"
              .formatted(mailbox.name, mailbox.validity, mailbox.nextUid, mailbox.messages.size()));
    } else if (story.chance(0.5)) {
      tell("STATUS \"" + mailbox.name + "\" ()");
    }
    return OK;
  }

  private String select(ImapMailbox mailbox, boolean examine) {
    unselect();
    if (mailbox == null) {
      return "NO [NONEXISTENT] no such mailbox";
    }
    selected = mailbox;
    readOnly = examine;
    view.addAll(mailbox.messages);
    tell(view.size() + " EXISTS");
    tell("OK [UIDVALIDITY " + mailbox.validity + "] valid");
    tell("OK [UIDNEXT " + mailbox.nextUid + "] next");
    tell("OK [PERMANENTFLAGS (\\Answered \\Flagged \\Deleted \\Seen \\Draft \\*)] kept");
    return examine ? "OK [READ-ONLY] done" : "OK [READ-WRITE] done";
  }

  private String unselect() {
    selected = null;
    view.clear();
    return OK;
  }

  private String append(ImapMailbox mailbox, List<String> arguments) throws IOException {
    if (mailbox == null) {
      return "NO [TRYCREATE] no such mailbox";
    }
    List<ImapMailbox.Message> messages = new ArrayList<>();
    List<String> flags = List.of();
    String arrival = "01-Jan-2021 00:00:00 +0000";
    for (String word : arguments.subList(1, arguments.size())) {
      if (word.contains("\n")) {
        messages.add(new ImapMailbox.Message(word, arrival, flags));
        flags = List.of();
      } else if (word.startsWith("(")) {
        flags = names(word);
      } else {
        arrival = word;
      }
    }
    assertThat(messages.size() == 1 || server.extensions.contains("MULTIAPPEND")).isTrue();
    if (run.holdsBack(mailbox, messages)) {
      hangsUp = true;
      return OK;
    }
    if (run.strikes(Event.APPEND_STORES_NOTHING, 0.5, Disturbances.numbers(messages))) {
      return OK;
    }
    long first = mailbox.nextUid;
    messages.forEach(mailbox::store);
    run.appended(mailbox);
    String uids = first + (messages.size() > 1 ? ":" + (mailbox.nextUid - 1) : "");
    return server.extensions.contains("UIDPLUS")
        ? "OK [APPENDUID " + mailbox.validity + " " + uids + "] done"
        : OK;
  }

  private String fetch(List<ImapMailbox.Message> messages, String items, boolean byUid) {
    String status = OK;
    Matcher body = BODY.matcher(items);
    boolean wantsBody = body.find();
    assertThat(items.replaceAll(BODY.pattern() + "|UID|FLAGS|INTERNALDATE|RFC822.SIZE|[() ]", ""))
        .as("items that the simulated server lacks")
        .isEmpty();
    for (ImapMailbox.Message message : messages) {
      if (wantsBody && run.isUnfetchable(message)) {
        status = "NO cannot read the message";
        hangsUp = message.uid % 3 == 0;
        if (hangsUp) {
          break;
        }
        continue;
      }
      List<String> told = new ArrayList<>();
      if (byUid || items.contains("UID")) {
        told.add("UID " + message.uid);
      }
      if (items.contains("FLAGS")) {
        told.add("FLAGS (" + String.join(" ", message.flags) + ")");
      }
      if (items.contains("INTERNALDATE")) {
        told.add("INTERNALDATE \"" + message.arrival + "\"");
      }
      if (items.contains("RFC822.SIZE")) {
        told.add("RFC822.SIZE " + message.text.length());
      }
      if (wantsBody) {
        told.add(body(message.text, body));
      }
      tell(view.indexOf(message) + 1 + " FETCH (" + String.join(" ", told) + ")");
    }
    return status;
  }

  private static String body(String text, Matcher asked) {
    if (asked.group(1) == null) {
      return "BODY[] {" + text.length() + "}\r\n" + text;
    }
    int from = Math.min(text.length(), Integer.parseInt(asked.group(1)));
    int to = (int) Math.min(text.length(), from + Long.parseLong(asked.group(2)));
    return "BODY[]<" + from + "> {" + (to - from) + "}\r\n" + text.substring(from, to);
  }

  private String search(List<String> keys, boolean byUid) {
    String set = keys.get(keys.size() - 1);
    List<ImapMailbox.Message> found =
        listed(matching(set.equals("ALL") ? "1:*" : set, keys.get(0).equals("UID")));
    tell(
        "SEARCH"
            + found.stream()
                .map(message -> " " + (byUid ? message.uid : view.indexOf(message) + 1))
                .collect(joining()));
    return OK;
  }

  private String store(List<ImapMailbox.Message> messages, List<String> arguments) {
    assertThat(readOnly).as("STORE after EXAMINE").isFalse();
    String how = arguments.get(1);
    story.tell("    STORE " + String.join(" ", arguments));
    for (ImapMailbox.Message message : messages) {
      if (how.startsWith("FLAGS")) {
        message.flags.clear();
      }
      if (how.startsWith("-")) {
        names(arguments.get(2)).forEach(message.flags::remove);
      } else {
        message.flags.addAll(names(arguments.get(2)));
      }
    }
    return OK;
  }

  private String expunge(List<ImapMailbox.Message> messages) {
    assertThat(readOnly).as("EXPUNGE after EXAMINE").isFalse();
    selected.messages.removeIf(
        message -> messages.contains(message) && message.flags.contains(Flags.DELETED));
    return OK;
  }

  private void tellChanges() {
    for (int i = view.size() - 1; i >= 0; i--) {
      if (!selected.messages.contains(view.get(i))) {
        view.remove(i);
        tell(i + 1 + " EXPUNGE");
      }
    }
    if (view.size() < selected.messages.size()) {
      view.addAll(selected.messages.subList(view.size(), selected.messages.size()));
      tell(view.size() + " EXISTS");
    }
  }

  /** The messages of a sequence set that are still there. */
  private List<ImapMailbox.Message> matching(String set, boolean byUid) {
    assertThat(selected).as("the open mailbox").isNotNull();
    long last = byUid && !view.isEmpty() ? view.get(view.size() - 1).uid : view.size();
    return view.stream()
        .filter(selected.messages::contains)
        .filter(
            message ->
                contains(
                    set.replace("*", "" + last), byUid ? message.uid : view.indexOf(message) + 1))
        .toList();
  }

  private static boolean contains(String set, long number) {
    return Stream.of(set.split(","))
        .map(range -> Stream.of(range.split(":")).mapToLong(Long::parseLong).summaryStatistics())
        .anyMatch(range -> range.getMin() <= number && number <= range.getMax());
  }

  private List<ImapMailbox.Message> listed(List<ImapMailbox.Message> messages) {
    return messages.stream().filter(message -> !run.isHidden(message)).toList();
  }

  private static List<String> names(String list) {
    return Stream.of(list.split("[() ]")).filter(name -> !name.isEmpty()).toList();
  }

  private void tell(String response) {
    reply.append("* ").append(response).append("\r\n");
  }
}
