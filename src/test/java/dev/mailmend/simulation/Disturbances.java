package dev.mailmend.simulation;

import static java.util.stream.Collectors.joining;

import dev.mailmend.io.StoreException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The events that lie in wait for one run. The job and the servers report their moments here, and
 * the dice decide at which of them each event strikes. Its lock guards the world during the run.
 */
final class Disturbances {
  private final World world;
  private final Model model;
  private final Changes changes;
  private final Story story;
  private final List<Event> waiting;
  private final Set<Event> struck = EnumSet.noneOf(Event.class);
  private final Set<ImapMailbox.Message> hidden = new HashSet<>();
  private final Set<ImapMailbox.Message> unfetchable = new HashSet<>();
  private DiskSnapshot killedAt;
  private boolean over;
  private Throwable breakage;

  Disturbances(World world, Model model, Changes changes, Story story, List<Event> planned) {
    this.world = world;
    this.model = model;
    this.changes = changes;
    this.story = story;
    this.waiting = new ArrayList<>(planned);
  }

  /** Whether the event happens now, which the caller then brings about. */
  synchronized boolean strikes(Event event, double chance, String detail) {
    if (over || !waiting.contains(event) || !story.chance(chance)) {
      return false;
    }
    waiting.remove(event);
    struck.add(event);
    story.happened(event, detail);
    return true;
  }

  /** A moment at which others may change the stores, or the job may be killed. */
  synchronized void moment(String name, double chanceOfKill) throws IOException {
    checkAlive();
    try {
      for (Event event : List.copyOf(waiting)) {
        if (event.kind == Event.Kind.CHANGE && story.chance(0.15) && changes.make(event, true)) {
          story.tell("    (" + name + ")");
          waiting.remove(event);
          struck.add(event);
        }
      }
    } catch (IOException | RuntimeException e) {
      broke(e);
    }
    if (model.hasPendingAppends() && story.chance(0.08)) {
      model.landOneAppend();
      story.tell("    (" + name + ")");
    }
    mayKill(name, chanceOfKill);
  }

  synchronized void mayKill(String name, double chance) throws IOException {
    if (strikes(Event.KILL, chance, name)) {
      kill();
    }
    checkAlive();
  }

  synchronized void kill() {
    over = true;
    try {
      killedAt = new DiskSnapshot(world.directory, world.sourceSide());
    } catch (IOException e) {
      broke(e);
    }
  }

  /** After a kill, nothing that the job tries has any effect. */
  synchronized void checkAlive() throws StoreException {
    if (over) {
      throw new StoreException(StoreException.Kind.USAGE, "killed");
    }
  }

  synchronized void beforeWrite(String folder, List<Integer> numbers) throws IOException {
    if (strikes(Event.REMOVED_BEFORE_WRITE, 0.5, folder)) {
      changes.remove(folder);
    }
    moment("before a write", 0.1);
    numbers.forEach(number -> model.writing(folder, number));
    story.tell("    write " + numbers);
  }

  /** Whether the server takes the APPEND, to carry it out later, and the link ends. */
  synchronized boolean holdsBack(ImapMailbox mailbox, List<ImapMailbox.Message> messages) {
    if (strikes(Event.KILL_IN_APPEND, 0.5, numbers(messages))) {
      kill();
    } else if (!strikes(Event.LATE_APPEND, 0.5, numbers(messages))) {
      return false;
    }
    model.holdBack(mailbox, messages);
    return true;
  }

  synchronized void appended(ImapMailbox mailbox) {
    model.wroteTo(mailbox.name);
  }

  /** Whether an answer leaves the message out: just this one, or all until the run ends. */
  synchronized boolean isHidden(ImapMailbox.Message message) {
    if (!strikes(Event.SHORT_LISTING, 0.25, message.stored().toString())) {
      return hidden.contains(message);
    }
    if (story.chance(0.7)) {
      hidden.add(message);
      story.tell("    (until the run ends)");
    }
    return true;
  }

  synchronized boolean isUnfetchable(ImapMailbox.Message message) {
    if (strikes(Event.UNFETCHABLE, 0.5, message.stored().toString())) {
      unfetchable.add(message);
    }
    return unfetchable.contains(message);
  }

  /** Keeps a failure of the simulation's own threads, which the job would only see as a cut. */
  synchronized void broke(Throwable failure) {
    breakage = breakage == null ? failure : breakage;
  }

  /** Ends the run, and after a kill puts the disk back. Returns whether there was a kill. */
  synchronized boolean end() throws IOException {
    over = true;
    if (breakage != null) {
      throw new AssertionError("the simulation broke: " + breakage, breakage);
    }
    if (killedAt != null) {
      killedAt.restore();
    }
    return killedAt != null;
  }

  synchronized Set<Event> struck() {
    return Set.copyOf(struck);
  }

  static String numbers(List<ImapMailbox.Message> messages) {
    return messages.stream().map(message -> "#" + message.stored().number()).collect(joining(" "));
  }
}
