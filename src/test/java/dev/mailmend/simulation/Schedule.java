package dev.mailmend.simulation;

import dev.mailmend.cli.Cli;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Note;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What one seed makes happen: a few disturbed runs with changes between them, then a calm one. */
final class Schedule {
  private static final List<Event> BETWEEN_RUNS =
      Event.of(Event.Kind.CHANGE, Event.Kind.CHANGE_BETWEEN_RUNS);

  /** These are drawn more often, since they give the next run work, or something to get wrong. */
  private static final List<Event> FAVOURED =
      List.of(Event.NEW_MAIL, Event.TWIN, Event.OWNER_DELETES, Event.SOURCE_RENUMBERED);

  private static final List<Event> FAVOURED_IF_MIRRORING =
      List.of(
          Event.SOURCE_DELETION,
          Event.SOURCE_DELETION,
          Event.SOURCE_MOVE,
          Event.SOURCE_FOLDER_RENAMED);

  private final World world;
  private final Story story;
  private final Model model;
  private final Changes changes;
  private final Set<String> namedCopies = new HashSet<>();

  Schedule(World world, Story story) {
    this.world = world;
    this.story = story;
    this.model = new Model(world, story);
    this.changes = new Changes(world, model, story);
  }

  /**
   * @throws AssertionError if the job does something wrong
   */
  void play() throws IOException {
    changes.begin();
    run(story.chance(0.5) ? List.of() : plan());
    for (int i = story.below(3); i >= 0; i--) {
      change();
      run(plan());
    }
    if (story.chance(0.7)) {
      change();
    }
    while (model.hasPendingAppends()) {
      model.landOneAppend();
    }
    if (run(List.of()) != 0) {
      Model.require(run(List.of()) == 0, "no undisturbed run reaches status 0");
    }
  }

  private void change() throws IOException {
    story.tell("between runs");
    for (int i = story.below(5); i >= 0; i--) {
      changes.make(story.oneOf(story.chance(0.5) ? FAVOURED : BETWEEN_RUNS), false);
      if (world.mirrors && story.chance(0.6)) {
        changes.make(story.oneOf(FAVOURED_IF_MIRRORING), false);
      }
    }
    if (model.hasPendingAppends() && story.chance(0.4)) {
      model.landOneAppend();
    }
  }

  private List<Event> plan() {
    List<Event> faults = new ArrayList<>(List.of(Event.KILL, Event.KILL, Event.KILL));
    faults.addAll(Event.of(Event.Kind.FAULT));
    if (!world.servers().isEmpty()) {
      faults.addAll(Event.of(Event.Kind.SERVER_FAULT));
    }
    if (world.destination instanceof SimulatedServer) {
      faults.addAll(Event.of(Event.Kind.DESTINATION_FAULT));
    }
    List<Event> planned = new ArrayList<>();
    for (int i = story.below(3); i >= 0; i--) {
      planned.add(story.oneOf(story.chance(0.65) ? faults : Event.of(Event.Kind.CHANGE)));
    }
    return planned;
  }

  private int run(List<Event> planned) throws IOException {
    int retries = story.chance(0.6) ? 2 : 0;
    story.tell("run with --retries " + retries);
    model.beginRun();
    int olderAppends = model.pendingAppends();
    Disturbances disturbances = new Disturbances(world, model, changes, story, planned);
    world.servers().forEach(server -> server.serve(disturbances));
    JobResult result = new ObservedJob(world, disturbances, story).run(retries);
    boolean killed = disturbances.end();
    int status = Cli.statusOf(result);
    String ending = killed ? "killed" : "status " + status;
    story.count("runs: " + ending);
    story.tell("  " + ending + (killed ? "" : " " + causes(result, note -> true)));

    if (result.summary().total().removed() > 0) {
      story.count("runs that removed mail");
    }
    if (result.summary().total().moved() > 0) {
      story.count("runs that moved mail");
    }
    if (disturbances.struck().stream().anyMatch(Event::leavesDoubt)) {
      model.doubt();
    }
    model.judge(!killed && status == 0);
    if (!killed && status != 0) {
      // A server without UIDPLUS cannot expunge the late copy of an earlier run's APPEND, which
      // the run that finds it must say. It may say so only once for each copy.
      boolean newLateCopies =
          result.failure() == null
              && result.summary().notes().stream()
                  .filter(note -> note.kind().fails())
                  .allMatch(
                      note ->
                          note.text().contains("cannot remove it alone")
                              && namedCopies.add(note.folder() + note.text()));
      Model.require(
          !disturbances.struck().isEmpty() || newLateCopies,
          "an undisturbed run has status " + status);
      requireNamedCause(result);
    }
    // A server is slow, but not so slow that an APPEND outlasts the whole of the next run too.
    if (olderAppends > 0) {
      while (model.hasPendingAppends()) {
        model.landOneAppend();
      }
    }
    return status;
  }

  /** A cause names the folder, file or server at fault, and is no programming error. */
  private void requireNamedCause(JobResult result) {
    List<String> causes = causes(result, note -> note.kind().fails());
    Pattern place =
        Pattern.compile(
            "INBOX|Home|Plans|Work|127\\.0\\.0\\.1|" + Pattern.quote(world.directory.toString()));
    Model.require(!causes.isEmpty(), "the status is not 0, and no cause is named");
    for (String cause : causes) {
      Model.require(
          place.matcher(cause).find() && !cause.contains("Exception"),
          "the cause is not named: " + cause);
    }
  }

  private static List<String> causes(JobResult result, Predicate<Note> counts) {
    return Stream.concat(
            Stream.ofNullable(result.failure()).map(StoreException::getMessage),
            result.summary().notes().stream().filter(counts).map(Note::line))
        .toList();
  }
}
