package dev.mailmend.simulation;

import dev.mailmend.cli.Cli;
import dev.mailmend.store.Flags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * What people and their programs do to the stores and the state. Each change tells the model. One
 * that has no right outcome, since it looks exactly like another, is not made; the comments say
 * why.
 */
final class Changes {
  private static final List<Set<String>> FLAGS =
      List.of(
          Set.of(),
          Set.of(),
          Set.of(Flags.SEEN),
          Set.of(Flags.SEEN),
          Set.of(Flags.FLAGGED),
          Set.of(Flags.SEEN, Flags.FLAGGED),
          Set.of(Flags.SEEN, Flags.DELETED));

  private final World world;
  private final Model model;
  private final Story story;
  private int lastNumber;
  private int lastOfOwner = StoredMail.FIRST_OF_OWNER;

  Changes(World world, Model model, Story story) {
    this.world = world;
    this.model = model;
    this.story = story;
  }

  /** Gives each folder its first mail. */
  void begin() throws IOException {
    for (String folder : world.sourceFolders()) {
      for (int i = story.below(4); i >= 0; i--) {
        record(Event.NEW_MAIL, folder, arrive(folder, ++lastNumber));
      }
      if (story.chance(0.5)) {
        record(Event.TWIN, folder, twin(folder));
      }
      if (story.chance(0.2)) {
        record(Event.OWN_COPY, folder, ownCopy(folder));
      }
    }
  }

  /** Makes the change in some folder, and tells whether it could be made. */
  boolean make(Event event, boolean running) throws IOException {
    String folder = story.oneOf(world.sourceFolders());
    if (running && (world.source.isLocked(folder) || world.destination.isLocked(folder))) {
      return false;
    }
    String detail =
        switch (event) {
          case NEW_MAIL -> arrive(folder, ++lastNumber);
          case TWIN -> twin(folder);
          case SOURCE_FLAGS -> changeFlags(folder);
          case SOURCE_DELETION -> leaveSource(folder, false);
          case KEY_REUSED -> leaveSource(folder, true);
          case SOURCE_MOVE -> move(folder);
          case SOURCE_FOLDER_RENAMED -> rename(folder);
          // In a live Maildir, a wholly new name is a deletion and a delivery.
          case SOURCE_RENUMBERED ->
              running && world.source instanceof SimulatedMaildir
                  ? null
                  : world.source.renumber(folder);
          case MENDED_IN_PLACE -> mendInPlace();
          case OWNER_DELETES, OWNER_ANSWERS -> handleCopy(folder, event == Event.OWNER_DELETES);
          case OWN_MAIL -> ownMail(folder);
          case DESTINATION_COMPACTED -> compact(folder);
          case DESTINATION_REMOVED -> remove(folder);
          case DESTINATION_REPLACED -> remove(folder) + ownMail(folder);
          case DESTINATION_REBUILT -> rebuild(folder);
          case STATE_LOST -> loseState();
          default -> throw new IllegalArgumentException("no change: " + event);
        };
    if (running && detail != null) {
      story.count("changes during a run");
    }
    return record(event, folder, detail);
  }

  String remove(String folder) throws IOException {
    world.destination.remove(folder);
    model.forget(folder);
    return "";
  }

  /**
   * @param detail null if the change was not made
   */
  private boolean record(Event event, String folder, String detail) {
    if (detail != null) {
      story.happened(event, folder + " " + detail);
    }
    return detail != null;
  }

  private String arrive(String folder, int number) throws IOException {
    Set<String> flags = story.oneOf(FLAGS);
    world.source.add(folder, StoredMail.original(number), flags);
    expect(folder, number).everMarkedDeleted |= flags.contains(Flags.DELETED);
    return "#" + number + " " + new TreeSet<>(flags);
  }

  private Expectation expect(String folder, int number) {
    Expectation one = model.of(folder, number);
    one.flagsFollow &= one.inSource++ == 0;
    one.justArrived++;
    return one;
  }

  /** The original may be in another folder. */
  private String twin(String folder) throws IOException {
    int number = 1 + story.below(lastNumber);
    return mayArrive(model.of(folder, number)) ? arrive(folder, number) : null;
  }

  /** Mail that comes back before a mirror has seen it go stays deleted if the owner deleted it. */
  private boolean mayArrive(Expectation one) {
    return !one.leftSource || (world.mirrors && !one.everDeletedByOwner);
  }

  /** Which of two twins the owner has deleted cannot be told where ids do not last. */
  private boolean mayLeaveMirror(Expectation one) {
    return !one.late && (one.deletedByOwner == 0 || one.inSource == 1);
  }

  private String move(String from) throws IOException {
    String to = story.oneOf(world.sourceFolders());
    List<StoredMail> all = world.source.list(from);
    StoredMail mail = story.oneOf(all);
    if (to.equals(from) || all.size() == 1 || !mayMove(mail, from, to)) {
      return null;
    }
    copy(mail, from, to);
    world.source.delete(from, mail.id());
    return mail + " to " + to;
  }

  private String rename(String from) throws IOException {
    String to = world.absent;
    List<StoredMail> all = world.source.list(from);
    if (to == null || !all.stream().allMatch(mail -> mayMove(mail, from, to))) {
      return null;
    }
    for (StoredMail mail : all) {
      copy(mail, from, to);
    }
    world.source.remove(from);
    world.absent = from;
    return "to " + to;
  }

  private boolean mayMove(StoredMail mail, String from, String to) {
    return mayLeaveMirror(model.of(from, mail.number())) && mayArrive(model.of(to, mail.number()));
  }

  private void copy(StoredMail mail, String from, String to) throws IOException {
    world.source.add(to, mail.text(), mail.flags());
    Expectation moved = expect(to, mail.number());
    moved.everMarkedDeleted |= mail.isMarkedDeleted();
    Expectation old = model.of(from, mail.number());
    moved.cameFrom = old.confirmed > 0 && moved.deletedByOwner == 0 ? old : null;
    old.leaveMirroredSource();
  }

  private String changeFlags(String folder) throws IOException {
    if (world.source instanceof SimulatedEmlTree) {
      return null;
    }
    StoredMail mail = story.oneOf(world.source.list(folder));
    Set<String> flags = story.oneOf(FLAGS);
    // Mail that is live again under a new key may be a new copy, whose old one was expunged.
    if (mail.isMarkedDeleted() && !flags.contains(Flags.DELETED)) {
      return null;
    }
    world.source.setFlags(folder, mail.id(), flags);
    Expectation one = model.of(folder, mail.number());
    one.everMarkedDeleted |= flags.contains(Flags.DELETED);
    one.flagsJustChanged = true;
    return mail + " to " + new TreeSet<>(flags);
  }

  private String leaveSource(String folder, boolean reuseKey) throws IOException {
    List<StoredMail> all = world.source.list(folder);
    StoredMail mail = story.oneOf(all);
    Expectation one = model.of(folder, mail.number());
    boolean delivered =
        one.atLeastThere(model.copies(one)) + one.deletedByOwner >= one.inSource + one.mostRetired;
    // One twin that comes while another goes is, for all that the job can see, a rename.
    if (one.late || (one.inSource > 1 && !delivered) || (all.size() == 1 && !reuseKey)) {
      return null;
    }
    if (world.mirrors && !mayLeaveMirror(one)) {
      return null;
    }
    if (!reuseKey) {
      world.source.delete(folder, mail.id());
    } else if (world.source.reuseKey(folder, mail.id(), StoredMail.original(lastNumber + 1))) {
      expect(folder, ++lastNumber);
    } else {
      return null;
    }
    if (world.mirrors) {
      one.leaveMirroredSource();
    } else {
      one.leaveSource(
          delivered, one.confirmed + one.deletedByOwner >= one.inSource + one.mostRetired);
    }
    return mail + (reuseKey ? " for #" + lastNumber : "");
  }

  private String mendInPlace() {
    if (world.source instanceof SimulatedServer) {
      return null;
    }
    Cli.mailmend("run", "--in-place", world.source.location()).expect(0);
    return "and the others";
  }

  /** Only a confirmed copy is taken: one in doubt that is deleted looks as if it never arrived. */
  private String handleCopy(String folder, boolean delete) throws IOException {
    List<Expectation> known =
        model.in(folder).stream()
            .filter(one -> one.confirmed > 0 && !one.late)
            .filter(one -> !world.mirrors || one.mostRetired == 0)
            .toList();
    if (known.isEmpty() || (!delete && world.destination instanceof SimulatedEmlTree)) {
      return null;
    }
    Expectation one = story.oneOf(known);
    List<StoredMail> copies =
        model.copies(one).stream()
            .filter(copy -> !copy.isOwners())
            .filter(
                copy ->
                    world.destination instanceof SimulatedMbox
                        || one.confirmedIds.contains(copy.id()))
            .toList();
    StoredMail copy = story.oneOf(copies);
    boolean answered = copy.flags().contains(Flags.ANSWERED);
    if (delete) {
      world.destination.delete(folder, copy.id());
      one.confirmed--;
      one.deletedByOwner++;
      one.everDeletedByOwner = true;
      one.cameFrom = null;
      one.answeredByOwner -= answered ? 1 : 0;
    } else {
      Set<String> flags = new HashSet<>(copy.flags());
      flags.add(Flags.ANSWERED);
      world.destination.setFlags(folder, copy.id(), flags);
      one.answeredByOwner += answered ? 0 : 1;
    }
    return copy.toString();
  }

  private String ownMail(String folder) throws IOException {
    world.destination.add(folder, StoredMail.original(++lastOfOwner), story.oneOf(FLAGS));
    model.ownerAdded(folder);
    return "#" + lastOfOwner;
  }

  private String ownCopy(String folder) throws IOException {
    int number = story.oneOf(world.source.list(folder)).number();
    world.destination.add(
        folder, StoredMail.OWNERS_MARK + StoredMail.mended(number), Set.of(Flags.FLAGGED));
    model.ownerAdded(folder);
    model.of(folder, number).flagsFollow = false;
    model.of(folder, number).adopted++;
    return "#" + number;
  }

  private String compact(String folder) throws IOException {
    return world.destination instanceof SimulatedMbox && !world.destination.list(folder).isEmpty()
        ? world.destination.renumber(folder)
        : null;
  }

  /** An mbox that is made anew with its mail is a compacted one. */
  private String rebuild(String folder) throws IOException {
    List<StoredMail> all = world.destination.list(folder);
    if (world.destination instanceof SimulatedMbox || all.isEmpty() || hasLateCopies()) {
      return null;
    }
    world.destination.remove(folder);
    for (StoredMail mail : all) {
      world.destination.add(folder, mail.text(), mail.flags());
    }
    model.forget(folder);
    return "";
  }

  private String loseState() throws IOException {
    Path lost = story.chance(0.5) ? world.state() : world.state().resolve("ledger.db");
    if (!Files.exists(lost) || hasLateCopies()) {
      return null;
    }
    FileTrees.remove(lost);
    for (String folder : world.folders) {
      model.forget(folder);
    }
    return "and the others: " + lost.getFileName();
  }

  /** Only the ledger can tell a late copy from the owner's mail, which the job may not remove. */
  private boolean hasLateCopies() {
    return world.folders.stream()
        .flatMap(folder -> model.in(folder).stream())
        .anyMatch(one -> one.late);
  }
}
