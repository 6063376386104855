package dev.mailmend.store.imap;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Gives a {@link ScriptedServer} one mailbox that behaves well, until a test bends its answers. */
final class ScriptedMailbox {
  private static final Pattern FETCH = Pattern.compile("(UID )?FETCH (\\S+) (.*)");
  private static final String ARRIVAL = " INTERNALDATE \"01-Jan-2020 00:00:00 +0000\"";
  private static final Pattern PART = Pattern.compile("<(\\d+)\\.(\\d+)>");
  private static final Pattern LITERAL = Pattern.compile("\\{(\\d+)\\+?}");

  private final NavigableMap<Long, String> messages = new TreeMap<>();
  private long nextUid = 1;
  private volatile Bend bend = (command, uid, line) -> line;

  /**
   * Returns the line to send in place of a FETCH response; a status or a hang-up ends the reply.
   */
  interface Bend {
    String apply(String command, long uid, String line);
  }

  ScriptedMailbox(ScriptedServer server) {
    server.answer("STATUS|EXAMINE|SELECT|(UID )?FETCH|NOOP|APPEND", this::answer);
  }

  /** Makes one of the mailboxes of a {@link ScriptedAccount}. */
  ScriptedMailbox() {}

  List<String> answer(String command) {
    return switch (command.split(" ", 2)[0]) {
      case "STATUS" -> status();
      case "EXAMINE", "SELECT" -> open();
      case "NOOP" -> tell();
      case "APPEND" -> append(command);
      default -> fetch(command);
    };
  }

  /** Leaves so many UIDs unused. */
  synchronized ScriptedMailbox skip(long uids) {
    nextUid += uids;
    return this;
  }

  synchronized ScriptedMailbox add(List<String> texts) {
    texts.forEach(text -> messages.put(nextUid++, text));
    return this;
  }

  synchronized List<String> texts() {
    return messages.values().stream().filter(Objects::nonNull).toList();
  }

  /** The client hears of it at its next NOOP or UID FETCH; other commands keep their numbers. */
  synchronized void expunge(long uid) {
    messages.put(uid, null);
  }

  /** Removes messages without a word. */
  synchronized void drop(long... uids) {
    LongStream.of(uids).forEach(messages::remove);
  }

  void bend(Bend newBend) {
    bend = newBend;
  }

  private synchronized List<String> status() {
    long count = messages.values().stream().filter(Objects::nonNull).count();
    return List.of(
        "* STATUS x (UIDVALIDITY 7 UIDNEXT " + nextUid + " MESSAGES " + count + ")", "OK done");
  }

  private synchronized List<String> open() {
    tell();
    return List.of(
        "* " + messages.size() + " EXISTS",
        "* OK [UIDVALIDITY 7] .",
        "* OK [UIDNEXT " + nextUid + "] .",
        "OK done");
  }

  private synchronized List<String> tell() {
    List<String> reply = new ArrayList<>();
    int position = 1;
    for (Iterator<String> texts = messages.values().iterator(); texts.hasNext(); ) {
      if (texts.next() == null) {
        texts.remove();
        reply.add("* " + position + " EXPUNGE");
      } else {
        position++;
      }
    }
    reply.add("OK done");
    return reply;
  }

  synchronized List<String> append(String command) {
    long first = nextUid;
    Matcher literal = LITERAL.matcher(command);
    for (int at = 0; literal.find(at); ) {
      at = literal.end() + Integer.parseInt(literal.group(1));
      add(List.of(command.substring(literal.end(), at)));
    }
    return List.of("OK [APPENDUID 7 " + first + ":" + (nextUid - 1) + "] done");
  }

  private synchronized List<String> fetch(String command) {
    Matcher words = FETCH.matcher(command);
    if (!words.matches()) {
      return List.of("BAD no FETCH");
    }
    boolean byUid = words.group(1) != null;
    LongPredicate asked = number -> false;
    for (String range : words.group(2).replace("*", "4294967295").split(",", -1)) {
      String[] ends = range.split(":", -1);
      long first = Long.parseLong(ends[0]);
      long last = Long.parseLong(ends[ends.length - 1]);
      asked = asked.or(number -> first <= number && number <= last);
    }
    List<String> reply = new ArrayList<>();
    long position = 0;
    for (var message : messages.entrySet()) {
      long uid = message.getKey();
      position++;
      if (message.getValue() != null && asked.test(byUid ? uid : position)) {
        String items = items(words.group(3), message.getValue());
        String line =
            bend.apply(command, uid, "* " + position + " FETCH (UID " + uid + items + ")");
        if (!line.isEmpty()) {
          reply.add(line);
        }
        if (line.matches("(NO|BAD|\\* BYE) .*")) {
          return reply;
        }
      }
    }
    reply.addAll(byUid ? tell() : List.of("OK done"));
    return reply;
  }

  private static String items(String asked, String text) {
    Matcher part = PART.matcher(asked);
    if (part.find()) {
      int from = Math.min(text.length(), Integer.parseInt(part.group(1)));
      int to = Math.min(text.length(), from + Integer.parseInt(part.group(2)));
      return " BODY[]<" + part.group(1) + "> " + literal(text.substring(from, to));
    }
    if (asked.contains("BODY")) {
      return (asked.contains("DATE") ? ARRIVAL : "") + " BODY[] " + literal(text);
    }
    return asked.contains("SIZE") ? " FLAGS ()" + ARRIVAL + " RFC822.SIZE " + text.length() : "";
  }

  static String literal(String text) {
    return "{" + text.length() + "}\r\n" + text;
  }

  static List<String> letters(int first, int last) {
    return IntStream.rangeClosed(first, last).mapToObj(n -> "Subject: " + n + "\r\n\r\n").toList();
  }
}
