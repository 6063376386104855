package dev.mailmend.simulation;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** An IMAP account in memory, served on loopback. The lock of the current run guards it. */
final class SimulatedServer implements SimulatedStore {
  private static final DateTimeFormatter INTERNAL_DATE =
      DateTimeFormatter.ofPattern("dd-MMM-yyyy HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

  final List<String> extensions = new ArrayList<>();
  final Map<String, ImapMailbox> mailboxes = new TreeMap<>();

  private final Story story;
  private final ServerSocket listener =
      new ServerSocket(0, 50, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
  private volatile Disturbances run;
  private int serial;

  SimulatedServer(Story story) throws IOException {
    this.story = story;
    Stream.of("UIDPLUS", "MULTIAPPEND", "LITERAL+", "UNSELECT")
        .filter(name -> story.chance(0.6))
        .forEach(extensions::add);
    create(TOP);
    start(this::accept);
  }

  /** The connections that are made from now on belong to this run. */
  void serve(Disturbances next) {
    run = next;
  }

  ImapMailbox create(String folder) {
    return mailboxes.computeIfAbsent(folder, name -> new ImapMailbox(name, ++serial));
  }

  @Override
  public String location() {
    return "imap://ann@127.0.0.1:" + listener.getLocalPort();
  }

  @Override
  public List<StoredMail> list(String folder) {
    ImapMailbox mailbox = mailboxes.get(folder);
    return mailbox == null
        ? List.of()
        : mailbox.messages.stream().map(ImapMailbox.Message::stored).toList();
  }

  @Override
  public int total() {
    return mailboxes.values().stream().mapToInt(mailbox -> mailbox.messages.size()).sum();
  }

  @Override
  public void add(String folder, String text, Set<String> flags) {
    create(folder).store(message(text, flags));
  }

  @Override
  public void delete(String folder, String id) {
    create(folder).messages.remove(create(folder).find(id));
  }

  @Override
  public void setFlags(String folder, String id, Set<String> flags) {
    Set<String> kept = create(folder).find(id).flags;
    kept.clear();
    kept.addAll(flags);
  }

  @Override
  public String renumber(String folder) {
    List<ImapMailbox.Message> old = new ArrayList<>(create(folder).messages);
    remove(folder);
    while (!old.isEmpty()) {
      ImapMailbox.Message next = old.remove(story.below(old.size()));
      create(folder).store(new ImapMailbox.Message(next.text, next.arrival, next.flags));
    }
    return "with a new UIDVALIDITY";
  }

  @Override
  public boolean reuseKey(String folder, String id, String text) {
    ImapMailbox mailbox = create(folder);
    ImapMailbox.Message other = message(text, Set.of());
    other.uid = Long.parseLong(id);
    mailbox.messages.set(mailbox.messages.indexOf(mailbox.find(id)), other);
    return true;
  }

  @Override
  public void remove(String folder) {
    create(folder).removed = true;
    mailboxes.remove(folder);
    create(TOP);
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private ImapMailbox.Message message(String text, Set<String> flags) {
    String arrival = INTERNAL_DATE.format(SimulatedStore.arrival(++serial));
    return new ImapMailbox.Message(text.replace("\r", "").replace("\n", "\r\n"), arrival, flags);
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        start(new ImapSession(this, socket, run, story));
      }
    } catch (IOException closed) {
      // The schedule has ended.
    }
  }

  private static void start(Runnable task) {
    Thread thread = new Thread(task, "simulated-server");
    thread.setDaemon(true);
    thread.start();
  }
}
