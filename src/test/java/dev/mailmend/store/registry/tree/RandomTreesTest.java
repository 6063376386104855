package dev.mailmend.store.registry.tree;

import static dev.mailmend.store.registry.tree.SampleTrees.PROPERTIES;
import static dev.mailmend.store.registry.tree.SampleTrees.SEPARATOR;
import static dev.mailmend.store.registry.tree.SampleTrees.emlx;
import static dev.mailmend.store.registry.tree.SampleTrees.failures;
import static dev.mailmend.store.registry.tree.SampleTrees.files;
import static dev.mailmend.store.registry.tree.SampleTrees.letter;
import static dev.mailmend.store.registry.tree.SampleTrees.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.tree.SampleTrees.Packing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded random trees of all kinds of store, in all packings, whole and damaged. */
class RandomTreesTest {
  private static final int SEEDS = Integer.getInteger("trees.seeds", 12);
  private static final List<String> NAMES =
      List.of("Work", "Büro", "a b", "2014", "受信箱", "x".repeat(110));
  private static final List<String> LINES =
      List.of(
          "plain",
          "",
          "<?xml version=\"1.0\"?>",
          "</plist>",
          "PK\3\4",
          "caf\u00E9",
          "--b",
          "Subject: no field",
          "12345");

  @TempDir Path dir;

  /** The files, and each message behind the name of its folder. */
  private record Tree(Map<String, String> files, List<String> mail) {}

  static IntStream seeds() {
    return IntStream.range(0, SEEDS);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void whatIsWrittenReadsBack(int seed) throws IOException {
    Tree tree = tree(new Random(seed), 1);
    for (Packing packing : Packing.values()) {
      Stores.Seen seen = read(packing.write(dir, tree.files));
      assertThat(mail(seen)).as(packing.name()).containsExactlyInAnyOrderElementsOf(tree.mail);
      assertThat(failures(seen)).isEmpty();
    }
  }

  /** A tar has no checksum of its files, so it is only cut off. */
  @ParameterizedTest
  @MethodSource("seeds")
  void damageToAContainerLosesNoMailInSilence(int seed) throws IOException {
    Random random = new Random(seed);
    Tree tree = tree(random, 1);
    List<String> texts =
        tree.mail.stream().map(mail -> mail.substring(mail.indexOf('\n') + 1)).toList();
    for (Packing packing : EnumSet.complementOf(EnumSet.of(Packing.DIRECTORY))) {
      Path file = packing.write(dir, tree.files);
      String whole = Stores.text(file);
      for (int round = 0; round < 4; round++) {
        Files.writeString(file, damaged(whole, random, packing == Packing.TAR), ISO_8859_1);
        Stores.Seen seen = read(file);
        if (failures(seen).isEmpty()) {
          assertThat(seen.texts())
              .as(packing + " " + round)
              .containsExactlyInAnyOrderElementsOf(texts);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aDamagedEmlxIsNamedOrKeepsAllItsBytes(int seed) throws IOException {
    Random random = new Random(seed);
    for (int round = 0; round < 15; round++) {
      String text = damaged(emlx(message(random)), random, false);
      Stores.Seen seen = read(Stores.file(dir, "1.partial.emlx", text));
      if (seen.mail.isEmpty()) {
        assertThat(failures(seen)).as(text).isNotEmpty();
        continue;
      }
      String message = seen.texts().get(0);
      String rest = text.substring(text.indexOf(message) + message.length());
      assertThat(text).contains(message);
      assertThat(text.indexOf(message)).isLessThanOrEqualTo(11);
      assertThat(rest.length())
          .as(text + "\n--- is read as\n" + message)
          .isLessThanOrEqualTo(PROPERTIES.length());
    }
  }

  private static String damaged(String whole, Random random, boolean onlyCut) {
    int at = random.nextInt(whole.length());
    int end = Math.min(whole.length(), at + 1 + random.nextInt(40));
    return switch (onlyCut ? 0 : random.nextInt(4)) {
      case 0 -> whole.substring(0, at);
      case 1 ->
          whole.substring(0, at)
              + (char) (whole.charAt(at) ^ 1 << random.nextInt(8))
              + whole.substring(at + 1);
      case 2 -> whole.substring(0, at) + "\0".repeat(end - at) + whole.substring(end);
      default -> whole.substring(0, at) + whole.substring(end);
    };
  }

  private static Tree tree(Random random, int containers) throws IOException {
    List<Map.Entry<String, String>> files = new ArrayList<>();
    List<String> mail = new ArrayList<>();
    for (int n = 2 + random.nextInt(4); n > 0; n--) {
      String folder =
          (random.nextBoolean() ? "" : "Old/") + NAMES.get(random.nextInt(NAMES.size())) + n;
      int kind = random.nextInt(5 + containers);
      if (kind == 5) {
        Tree inner = tree(random, containers - 1);
        Packing packing = random.nextBoolean() ? Packing.TGZ : Packing.STORED_ZIP;
        files.add(
            Map.entry(
                folder + (packing == Packing.TGZ ? ".tar.gz" : ".zip"), packing.pack(inner.files)));
        inner.mail.forEach(message -> mail.add(folder + "/" + message));
        continue;
      }
      StringBuilder entries = new StringBuilder();
      for (int number = 1 + random.nextInt(3); number > 0; number--) {
        String message = message(random);
        mail.add(folder + "\n" + message);
        switch (kind) {
          case 0 -> files.add(Map.entry(folder + "/" + number + ".eml", message));
          case 1 -> files.add(Map.entry(folder + "/cur/" + number + ":2,S", message));
          case 2 ->
              files.add(
                  Map.entry(folder + ".mbox/U/Data/Messages/" + number + ".emlx", emlx(message)));
          default -> entries.append(SEPARATOR).append(message).append('\n');
        }
      }
      if (kind > 2) {
        files.add(
            kind == 3
                ? Map.entry(folder + ".mbox", entries.toString())
                : Map.entry(folder + ".gz", Stores.gzip(entries.toString())));
      }
    }
    Collections.shuffle(files, random);
    Map<String, String> byName = new LinkedHashMap<>();
    files.forEach(file -> byName.put(file.getKey(), file.getValue()));
    return new Tree(byName, mail);
  }

  private static String message(Random random) {
    return letter("m" + random.nextInt(1000))
        + random
            .ints(random.nextInt(8), 0, LINES.size())
            .mapToObj(line -> LINES.get(line) + "\n")
            .collect(Collectors.joining());
  }

  private static List<String> mail(Stores.Seen seen) {
    return seen.mail.stream().map(mail -> mail.folder().name() + "\n" + Stores.text(mail)).toList();
  }
}
