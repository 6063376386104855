package dev.mailmend.store.imap;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives a {@link ScriptedServer} mailboxes that can be listed and created. */
final class ScriptedAccount {
  private static final Pattern NAMED =
      Pattern.compile("(CREATE|STATUS|EXAMINE|SELECT|APPEND) (?:\"(.*?)\"|\\{(\\d+)})");

  private final Map<String, ScriptedMailbox> mailboxes = new ConcurrentSkipListMap<>();

  /** Each connection has a thread of its own. */
  private static final ThreadLocal<ScriptedMailbox> SELECTED = new ThreadLocal<>();

  volatile Predicate<String> refuses = name -> false;

  /** The name under which a new mailbox is kept. */
  volatile UnaryOperator<String> keeps = name -> name;

  /** Two names mean the same mailbox if they are equal in this form. */
  volatile UnaryOperator<String> compares = name -> name;

  ScriptedAccount(ScriptedServer server) {
    mailbox("INBOX");
    server.answer(NAMED.pattern() + "|LIST|NOOP|(UID )?FETCH|UID EXPUNGE", this::answer);
  }

  ScriptedMailbox mailbox(String name) {
    return mailboxes.computeIfAbsent(name, unused -> new ScriptedMailbox());
  }

  void rename(String name, String newName) {
    mailboxes.put(newName, mailboxes.remove(name));
  }

  /** The mailboxes that hold mail. */
  Map<String, List<String>> mail() {
    Map<String, List<String>> mail = new TreeMap<>();
    mailboxes.forEach((name, mailbox) -> mail.put(name, mailbox.texts()));
    mail.values().removeIf(List::isEmpty);
    return mail;
  }

  synchronized List<String> answer(String command) {
    Matcher named = NAMED.matcher(command);
    if (command.startsWith("LIST")) {
      List<String> reply = new ArrayList<>();
      mailboxes.keySet().forEach(name -> reply.add("* LIST () \"/\" \"" + name + "\""));
      reply.add("OK done");
      return reply;
    } else if (command.startsWith("UID EXPUNGE")) {
      String[] ends = command.split("[ :]", -1);
      long last = Long.parseLong(ends[ends.length - 1]);
      for (long uid = Long.parseLong(ends[2]); uid <= last; uid++) {
        SELECTED.get().expunge(uid);
      }
      return SELECTED.get().answer("NOOP");
    } else if (!named.lookingAt()) {
      return SELECTED.get() == null ? List.of("OK done") : SELECTED.get().answer(command);
    }
    int end = named.end() + (named.group(3) == null ? 0 : Integer.parseInt(named.group(3)));
    String name = named.group(2) == null ? command.substring(named.end(), end) : named.group(2);
    String verb = named.group(1);
    if (verb.equals("CREATE")) {
      if (refuses.test(name) || find(keeps.apply(name)) != null) {
        return List.of("NO not that name");
      }
      mailbox(keeps.apply(name));
      return List.of("OK done");
    }
    ScriptedMailbox mailbox = find(name);
    if (verb.matches("EXAMINE|SELECT")) {
      SELECTED.set(mailbox);
    }
    return mailbox == null
        ? List.of("NO no such mailbox")
        : mailbox.answer(verb + command.substring(end));
  }

  private ScriptedMailbox find(String name) {
    return mailboxes.keySet().stream()
        .filter(known -> compares.apply(known).equals(compares.apply(name)))
        .map(mailboxes::get)
        .findFirst()
        .orElse(null);
  }
}
