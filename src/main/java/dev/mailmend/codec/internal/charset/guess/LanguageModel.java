package dev.mailmend.codec.internal.charset.guess;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * How surprising a letter is in one language, after the two before it. Every cost in this package
 * is in nats, the negative natural logarithm of a probability, so costs add and lower is likelier.
 *
 * <p>src/tools/charsets/train.py writes the models. Each is its name, then a trie of n-grams laid
 * out breadth first: the number of nodes, the number of those that can be parents, and the four
 * arrays below.
 */
final class LanguageModel {
  /** The symbol before and after each word. */
  private static final char EDGE = ' ';

  private static final String RESOURCE = "languages.bin";
  private static final int UNITS_PER_NAT = 8;
  private static final int UNKNOWN_LETTER = 15;
  private static final int END_OF_THAI = 0xE80;
  private static final int ROOT = 0;
  private static final int NONE = -1;

  /** The multiplier of Fibonacci hashing. */
  private static final int GOLDEN_RATIO = 0x9E3779B9;

  private final char[] symbols;
  private final char[] firstChild;
  private final byte[] costs;

  /** The cost of leaving a context for a shorter one, when it has no child for the next symbol. */
  private final byte[] backoffs;

  /** Every node but the root, in a hash table by parent and symbol. A free slot holds the root. */
  private final char[] slots;

  /** A short cut to the children of the root, for the scripts that have alphabets. */
  private final short[] alphabet = new short[END_OF_THAI];

  private LanguageModel(ByteBuffer in) {
    int nodes = in.getChar();
    int parents = in.getChar();
    symbols = chars(in, nodes);
    firstChild = chars(in, parents + 1);
    costs = bytes(in, nodes);
    backoffs = bytes(in, parents);
    slots = new char[Integer.highestOneBit(nodes) * 4];
    for (int parent = ROOT; parent < parents; parent++) {
      indexChildren(parent);
    }
    Arrays.fill(alphabet, (short) NONE);
    for (int node = firstChild[ROOT];
        node < firstChild[ROOT + 1] && symbols[node] < alphabet.length;
        node++) {
      alphabet[symbols[node]] = (short) node;
    }
  }

  private void indexChildren(int parent) {
    for (char node = firstChild[parent]; node < firstChild[parent + 1]; node++) {
      int slot = firstSlot(parent, symbols[node]);
      while (slots[slot] != ROOT) {
        slot = nextSlot(slot);
      }
      slots[slot] = node;
    }
  }

  /** Reads all models, by language tag. */
  static Map<String, LanguageModel> load() {
    try (InputStream stream = LanguageModel.class.getResourceAsStream(RESOURCE)) {
      if (stream == null) {
        throw new IOException("it is not on the class path");
      }
      ByteBuffer in = ByteBuffer.wrap(stream.readAllBytes());
      Map<String, LanguageModel> models = new HashMap<>();
      while (in.hasRemaining()) {
        String tag = new String(bytes(in, in.getChar()), StandardCharsets.US_ASCII);
        models.put(tag, new LanguageModel(in));
      }
      return models;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read mailmend's own " + RESOURCE, e);
    }
  }

  boolean knows(char letter) {
    return unigram(letter) != NONE;
  }

  /** Returns the cost of a word of lower-case letters, its end included. */
  double cost(String word) {
    return cost(word, Double.POSITIVE_INFINITY);
  }

  /** Returns the cost of a word, or infinity as soon as it is over {@code limit}. */
  double cost(String word, double limit) {
    int mostUnits = (int) (limit * UNITS_PER_NAT);
    int units = 0;
    int afterOne = unigram(EDGE);
    int afterTwo = NONE;
    for (int i = 0; i <= word.length(); i++) {
      char symbol = i < word.length() ? word.charAt(i) : EDGE;
      int unigram = unigram(symbol);
      int bigram = unigram == NONE ? NONE : child(afterOne, symbol);
      int trigram = unigram == NONE ? NONE : child(afterTwo, symbol);
      if (trigram != NONE) {
        units += costs[trigram];
      } else if (bigram != NONE) {
        units += backoff(afterTwo) + costs[bigram];
      } else if (unigram != NONE) {
        units += backoff(afterTwo) + backoff(afterOne) + costs[unigram];
      } else {
        units += UNKNOWN_LETTER * UNITS_PER_NAT;
      }
      if (units > mostUnits) {
        return Double.POSITIVE_INFINITY;
      }
      afterOne = unigram;
      afterTwo = bigram;
    }
    return (double) units / UNITS_PER_NAT;
  }

  private int unigram(char symbol) {
    return symbol < alphabet.length ? alphabet[symbol] : child(ROOT, symbol);
  }

  private int child(int parent, char symbol) {
    if (isParent(parent)) {
      for (int slot = firstSlot(parent, symbol); slots[slot] != ROOT; slot = nextSlot(slot)) {
        int node = slots[slot];
        if (symbols[node] == symbol
            && node >= firstChild[parent]
            && node < firstChild[parent + 1]) {
          return node;
        }
      }
    }
    return NONE;
  }

  private int firstSlot(int parent, char symbol) {
    return ((parent << Character.SIZE | symbol) * GOLDEN_RATIO)
        >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private int nextSlot(int slot) {
    return (slot + 1) & (slots.length - 1);
  }

  private int backoff(int node) {
    return isParent(node) ? backoffs[node] : 0;
  }

  private boolean isParent(int node) {
    return node != NONE && node < backoffs.length;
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
