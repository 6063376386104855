package dev.mailmend.store.disk;

import dev.mailmend.io.file.DirectoryStamp;
import dev.mailmend.io.file.NameTable;
import java.io.Closeable;
import java.io.IOException;

/** The files that some directories held when they were counted, and which have been shown since. */
final class FileCensus implements Closeable {
  private static final int BITS = 14;
  private static final int MOST_NAMESAKES = (1 << BITS) - 1;

  /** The round after all listings, in which files are shown. */
  private static final int SHOWING = DirectoryStamp.BUSY_LISTINGS + 1;

  private static final int NOTED = 1;

  private final NameTable table = new NameTable();
  private long files;
  private long shown;

  /**
   * The files of one identity.
   *
   * @param expected the most that any one listing had
   * @param met how many of them the round has met
   */
  record Member(int expected, int round, int met) {
    int metIn(int current) {
      return round == current ? met : 0;
    }

    int shown() {
      return metIn(SHOWING);
    }
  }

  FileCensus() throws IOException {}

  /** Counts a file of one listing. Listings are numbered from 1. */
  void count(String identity, int listing) throws IOException {
    Member old = member(identity);
    int met = old.metIn(listing) + 1;
    if (met > MOST_NAMESAKES) {
      throw new IOException("over " + MOST_NAMESAKES + " files share the name " + identity);
    }
    files += met > old.expected ? 1 : 0;
    put(identity, new Member(Math.max(met, old.expected), listing, met));
  }

  Member member(String identity) throws IOException {
    int packed = table.get(identity);
    return new Member(
        packed & MOST_NAMESAKES, packed >>> (2 * BITS), (packed >>> BITS) & MOST_NAMESAKES);
  }

  void markShown(String identity, Member member) throws IOException {
    files += member.expected == 0 ? 1 : 0;
    shown++;
    put(identity, new Member(Math.max(1, member.expected), SHOWING, member.shown() + 1));
  }

  /**
   * Remembers a text for {@link #noted}. The slash keeps it apart from identities, which never
   * start with one.
   */
  void note(String fact) throws IOException {
    table.put("/" + fact, NOTED);
  }

  boolean noted(String fact) throws IOException {
    return table.get("/" + fact) == NOTED;
  }

  long files() {
    return files;
  }

  long missing() {
    return files - shown;
  }

  @Override
  public void close() throws IOException {
    table.close();
  }

  private void put(String identity, Member member) throws IOException {
    table.put(identity, member.round << (2 * BITS) | member.met << BITS | member.expected);
  }
}
