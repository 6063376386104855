package dev.mailmend.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** The dice of one schedule, and the record of what they made happen. */
final class Story {
  private final SplittableRandom dice;
  private final List<String> steps = new ArrayList<>();
  private final Map<String, Integer> counts = new TreeMap<>();

  Story(long seed) {
    dice = new SplittableRandom(seed);
  }

  synchronized int below(int bound) {
    return dice.nextInt(bound);
  }

  synchronized boolean chance(double probability) {
    return dice.nextDouble() < probability;
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  synchronized void tell(String step) {
    steps.add(step);
  }

  synchronized void count(String what) {
    counts.merge(what, 1, Integer::sum);
  }

  void happened(Event event, String detail) {
    count(event.name());
    tell("  " + event + " " + detail);
  }

  synchronized Map<String, Integer> counts() {
    return Map.copyOf(counts);
  }

  synchronized String steps() {
    return String.join("\n", steps);
  }
}
