package dev.mailmend.codec.internal.charset.guess;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * How surprising a letter is in one language, after the two before it. Every cost in this package
 * is in nats, the negative natural logarithm of a probability, so costs add and lower is likelier.
 *
 * <p>src/tools/charsets/train.py writes the models. Each is its name, then a trie of n-grams laid
 * out breadth first: the number of nodes, the number of those that can be parents, and four arrays:
 * each node's last symbol, each parent's first child, the costs, and the parents' backoffs. Its
 * {@link KnownWords} follow.
 */
final class LanguageModel {
  /** The symbol before and after each word. */
  static final char EDGE = ' ';

  private static final String RESOURCE = "languages.bin";
  private static final int UNITS_PER_NAT = 8;
  private static final int END_OF_THAI = 0xE80;
  private static final int UNKNOWN_LETTER = 15 * UNITS_PER_NAT;

  /** How much less a word costs for being a known one. */
  private static final int KNOWN_WORD = 3 * UNITS_PER_NAT;

  /** So many of the letters still to come are reckoned with, each at the cost of a likely one. */
  private static final int LOOK_AHEAD = 10;

  private static final int USUAL_LETTER = 2 * UNITS_PER_NAT;

  /** The multiplier of Fibonacci hashing. */
  private static final int GOLDEN_RATIO = 0x9E3779B9;

  /** The slot of the root, and of each n-gram that the model lacks. It has no backoff. */
  private static final int ROOT = 0;

  private static final Map<String, ByteBuffer> PACKED = readResource();

  /**
   * The n-grams, in a hash table by the slot of the parent and the last symbol, with 0 in a free
   * slot. The arrays below have the same slots.
   */
  private final int[] keys;

  /**
   * Two bytes for each slot: the n-gram's cost, and that of leaving it for a shorter context when
   * it has no child for the next symbol.
   */
  private final byte[] costs;

  /** A short cut to the children of the root, for the scripts that have alphabets. */
  private final char[] alphabet = new char[END_OF_THAI];

  private final int shift;
  private final int edge;
  private final KnownWords knownWords;

  private LanguageModel(ByteBuffer in) {
    int nodes = in.getChar();
    int parents = in.getChar();
    char[] symbols = chars(in, nodes);
    char[] firstChild = chars(in, parents + 1);
    byte[] ownCosts = bytes(in, nodes);
    byte[] backoffs = bytes(in, parents);
    keys = new int[Math.min(1 << Character.SIZE, Integer.highestOneBit(nodes) * 4)];
    costs = new byte[2 * keys.length];
    shift = Integer.numberOfLeadingZeros(keys.length - 1);
    keys[ROOT] = -1;
    int[] slots = new int[nodes];
    for (int parent = ROOT; parent < parents; parent++) {
      for (int node = firstChild[parent]; node < firstChild[parent + 1]; node++) {
        slots[node] =
            add(slots[parent], symbols[node], ownCosts[node], node < parents ? backoffs[node] : 0);
      }
    }
    edge = child(ROOT, EDGE);
    knownWords = new KnownWords(in);
  }

  static LanguageModel load(String tag) {
    return new LanguageModel(Objects.requireNonNull(PACKED.get(tag), tag).duplicate());
  }

  /** Returns the cost of one word of lower-case letters, its end included. */
  double cost(char[] letters, int from, int to) {
    return cost(letters, from, to, Double.POSITIVE_INFINITY);
  }

  /**
   * Returns the cost of words with edges between them, or infinity once it heads over the limit.
   */
  double cost(char[] words, int from, int to, double limit) {
    int mostUnits = (int) (limit * UNITS_PER_NAT);
    int end = to == from || words[to - 1] == EDGE ? to : to + 1;
    int units = 0;
    int wordStart = from;
    int afterOne = edge;
    int afterTwo = ROOT;
    for (int i = from; i < end; i++) {
      char symbol = i < to ? words[i] : EDGE;
      int unigram = symbol < END_OF_THAI ? alphabet[symbol] : child(ROOT, symbol);
      int bigram = unigram == ROOT || afterOne == ROOT ? ROOT : child(afterOne, symbol);
      int trigram = unigram == ROOT || afterTwo == ROOT ? ROOT : child(afterTwo, symbol);
      if (trigram != ROOT) {
        units += costs[2 * trigram];
      } else if (bigram != ROOT) {
        units += costs[2 * afterTwo + 1] + costs[2 * bigram];
      } else if (unigram != ROOT) {
        units += costs[2 * afterTwo + 1] + costs[2 * afterOne + 1] + costs[2 * unigram];
      } else {
        units += UNKNOWN_LETTER;
      }
      if (symbol == EDGE) {
        units -= knownWords.contain(words, wordStart, i) ? KNOWN_WORD : 0;
        wordStart = i + 1;
      }
      if (units + Math.min(end - i - 1, LOOK_AHEAD) * USUAL_LETTER > mostUnits) {
        return Double.POSITIVE_INFINITY;
      }
      afterOne = unigram;
      afterTwo = symbol == EDGE ? ROOT : bigram;
    }
    return (double) units / UNITS_PER_NAT;
  }

  private int add(int parent, char symbol, byte cost, byte backoff) {
    int key = parent << Character.SIZE | symbol;
    int slot = slotOf(key);
    keys[slot] = key;
    if (parent == ROOT && symbol < END_OF_THAI) {
      alphabet[symbol] = (char) slot;
    }
    costs[2 * slot] = cost;
    costs[2 * slot + 1] = backoff;
    return slot;
  }

  private int child(int parent, char symbol) {
    int slot = slotOf(parent << Character.SIZE | symbol);
    return keys[slot] == 0 ? ROOT : slot;
  }

  /** Returns the slot that holds a key, or the free one where it belongs. */
  private int slotOf(int key) {
    int slot = (key * GOLDEN_RATIO) >>> shift;
    while (keys[slot] != key && keys[slot] != 0) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }

  /** Finds each model in the resource, by language tag. */
  private static Map<String, ByteBuffer> readResource() {
    try (InputStream stream = LanguageModel.class.getResourceAsStream(RESOURCE)) {
      if (stream == null) {
        throw new IOException("it is not on the class path");
      }
      ByteBuffer in = ByteBuffer.wrap(stream.readAllBytes());
      Map<String, ByteBuffer> packed = new HashMap<>();
      while (in.hasRemaining()) {
        packed.put(new String(bytes(in, in.getChar()), StandardCharsets.US_ASCII), in.slice());
        int entries = in.getChar() + in.getChar();
        in.position(in.position() + entries * (Character.BYTES + 1) + Character.BYTES);
        int blocks = in.getChar();
        in.position(in.position() + blocks * Long.BYTES);
      }
      return packed;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read mailmend's own " + RESOURCE, e);
    }
  }

  private static char[] chars(ByteBuffer in, int count) {
    char[] chars = new char[count];
    in.asCharBuffer().get(chars);
    in.position(in.position() + count * Character.BYTES);
    return chars;
  }

  private static byte[] bytes(ByteBuffer in, int count) {
    byte[] bytes = new byte[count];
    in.get(bytes);
    return bytes;
  }
}
