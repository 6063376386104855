package dev.mailmend.batch;

import dev.mailmend.batch.JobOutcome.Figures;
import dev.mailmend.batch.JobOutcome.State;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The outcomes of a list's jobs so far, by job number. Any thread may add to it. */
public final class BatchResults {
  private final JobOutcome[] outcomes;
  private final Map<State, Integer> counts = new EnumMap<>(State.class);
  private final List<Listener> listeners = new ArrayList<>();
  private Figures total = Figures.NONE;

  /** Hears of each job as it ends. */
  @FunctionalInterface
  public interface Listener {
    void ended(int number, String id, JobOutcome outcome);
  }

  public BatchResults(int jobs) {
    this.outcomes = new JobOutcome[jobs];
    Arrays.fill(outcomes, JobOutcome.PENDING);
    counts.put(State.PENDING, jobs);
  }

  /** The listener is called with this object's lock held. */
  public synchronized void listen(Listener listener) {
    listeners.add(listener);
  }

  /** Only a job's first outcome counts: a queue may bring another, or one of no job of ours. */
  public synchronized void add(long number, String id, JobOutcome outcome) {
    if (number >= 1 && number <= outcomes.length && of((int) number).state() == State.PENDING) {
      outcomes[(int) number - 1] = outcome;
      counts.merge(State.PENDING, -1, Integer::sum);
      counts.merge(outcome.state(), 1, Integer::sum);
      total = total.plus(outcome.figures());
      listeners.forEach(listener -> listener.ended((int) number, id, outcome));
    }
  }

  public synchronized JobOutcome of(int number) {
    return outcomes[number - 1];
  }

  public int size() {
    return outcomes.length;
  }

  public synchronized int count(State state) {
    return counts.getOrDefault(state, 0);
  }

  public synchronized Figures total() {
    return total;
  }

  /** Such as "3 jobs: 2 done, 1 failed". */
  public synchronized String line() {
    StringJoiner line = new StringJoiner(", ", size() + (size() == 1 ? " job: " : " jobs: "), "");
    for (State state : State.values()) {
      if (state == State.DONE || count(state) > 0) {
        line.add(count(state) + " " + state.word());
      }
    }
    return line.toString();
  }
}
