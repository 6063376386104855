package dev.mailmend.store.mbox;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.SlidingBuffer;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.DotLock;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.FileClaim;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.io.file.Processes;
import dev.mailmend.store.disk.FileSignatures;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file that has lost an mbox's name while a deliverer may still have it open. It keeps a hidden
 * name until whatever was appended to it is in the mbox, so not even a kill loses that mail.
 *
 * <p>A note beside it holds one line: the format's version, the offset from which on its bytes are
 * zeros or late mail, and the mbox's size when copying that mail last began, or -1.
 */
final class RetiredFile {
  private static final int SLOTS = 4;
  private static final Pattern NOTE = Pattern.compile("1 +(\\d{1,18}) +(-1|\\d{1,18})\n");
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Path mbox;
  private final Path path;
  private final Path note;

  private record Offsets(long end, long copiedTo) {}

  private RetiredFile(Path mbox, int slot) {
    this.mbox = mbox;
    this.path = FileNames.companion(mbox, "old" + slot);
    this.note = FileNames.companion(mbox, "end" + slot);
  }

  /** Gives the mbox's file a hidden name too. Null where the file system has no hard links. */
  static @Nullable RetiredFile retire(Path mbox, long end) throws IOException {
    RetiredFile retired =
        slots(mbox)
            .filter(slot -> Files.notExists(slot.path))
            .findFirst()
            .orElseThrow(() -> stillOpen(mbox));
    retired.setEnd(end);
    try {
      Files.createLink(retired.path, mbox);
    } catch (FileSystemException e) {
      Files.delete(retired.note);
      if (DiskErrors.isFull(e)) {
        throw e;
      }
      return null;
    }
    Durable.sync(Durable.parent(mbox));
    return retired;
  }

  /** Moves late mail into the locked mbox, and deletes the retired files that nobody has open. */
  static void rescueAll(MboxLock lock) throws IOException {
    for (RetiredFile retired :
        slots(lock.file()).filter(slot -> Files.exists(slot.note)).toList()) {
      if (!retired.isSeparateFile() || retired.rescue(lock)) {
        Files.deleteIfExists(retired.path);
        Files.delete(retired.note);
      }
    }
  }

  /** Whether mail may lie in a retired file, where a reader of the mbox does not see it. */
  static boolean holdsMail(Path mbox) throws IOException {
    for (RetiredFile retired : slots(mbox).toList()) {
      if (retired.isSeparateFile()) {
        try (FileChannel channel = FileChannel.open(retired.path)) {
          if (SlidingBuffer.firstNonZero(channel, retired.offsets().end) < channel.size()) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** Waits out the grace, and then a limited time for programs that are seen to have one open. */
  static void awaitDeliverers(Path mbox, Duration grace) throws IOException {
    Processes.sleep(grace.toMillis());
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (RetiredFile retired : slots(mbox).toList()) {
      while (retired.isSeparateFile()
          && Processes.othersWrite(retired.path)
          && System.nanoTime() - deadline < 0) {
        Processes.sleep(50);
      }
    }
  }

  static void requireNone(Path mbox) throws StoreException {
    if (slots(mbox).anyMatch(slot -> Files.exists(slot.path))) {
      throw stillOpen(mbox);
    }
  }

  Path path() {
    return path;
  }

  void setEnd(long end) throws IOException {
    write(new Offsets(end, -1));
  }

  /** Gives the file the mbox's name again. */
  void reinstate() throws IOException {
    Files.move(path, mbox, StandardCopyOption.ATOMIC_MOVE);
  }

  private static Stream<RetiredFile> slots(Path mbox) {
    return IntStream.range(0, SLOTS).mapToObj(slot -> new RetiredFile(mbox, slot));
  }

  private static StoreException stillOpen(Path mbox) {
    return DiskErrors.inUse(
        "finish",
        mbox,
        "another program still has its old version open; close that program, and run again to fetch what it delivered");
  }

  /** False if a kill came before the file lost the mbox's name, or after it got it back. */
  private boolean isSeparateFile() throws IOException {
    return Files.exists(path) && !Files.isSameFile(path, mbox);
  }

  /** Copies late mail to the mbox, and answers whether no more can be expected. */
  private boolean rescue(MboxLock lock) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      FileClaim.lock(channel, true);
      Offsets offsets = offsets();
      long size = channel.size();
      long start = SlidingBuffer.firstNonZero(channel, offsets.end);
      if (start < size) {
        Bytes late = Bytes.of(channel, size);
        if (!wasCopied(late, start, size, lock.channel(), offsets.copiedTo)) {
          append(late, start, size, lock);
        }
        setEnd(size);
      }
      return !Processes.othersWrite(path);
    } catch (DotLock.Busy deliveringNow) {
      return false;
    }
  }

  private void append(Bytes late, long start, long end, MboxLock lock) throws IOException {
    long size = lock.channel().size();
    byte[] last = Bytes.of(lock.channel(), size).copy(Math.max(0, size - 1), size);
    // An entry starts on a line of its own, but a further gzip member right after the last.
    boolean lineEnd =
        size > 0
            && last[0] != '\n'
            && !FileSignatures.isGzip(late.copy(start, Math.min(end, start + 2)));
    write(new Offsets(start, size + (lineEnd ? 1 : 0)));
    try (Journal journal = new Journal(mbox, lock.channel(), end - start, false)) {
      if (lineEnd) {
        journal.write('\n');
      }
      late.stream(start, end).transferTo(journal);
      journal.markWhole();
      journal.finish();
    }
  }

  /** Whether a kill fell between copying the mail and noting that. */
  private static boolean wasCopied(Bytes late, long start, long end, FileChannel mbox, long at)
      throws IOException {
    if (at < 0 || mbox.size() - at < end - start) {
      return false;
    }
    Bytes copy = Bytes.of(mbox, mbox.size());
    for (long from = start; from < end; from += 1 << 16) {
      long to = Math.min(end, from + (1 << 16));
      if (!Arrays.equals(late.copy(from, to), copy.copy(at + from - start, at + to - start))) {
        return false;
      }
    }
    return true;
  }

  private Offsets offsets() throws IOException {
    Matcher line = NOTE.matcher(Files.readString(note, StandardCharsets.ISO_8859_1));
    if (!line.matches()) {
      throw new IOException(
          "%s is damaged or from a later release; look for mail at the end of %s, and delete both"
              .formatted(FileNames.name(note), FileNames.name(path)));
    }
    return new Offsets(Long.parseLong(line.group(1)), Long.parseLong(line.group(2)));
  }

  /** The line always has the same length, so one write within a sector replaces it. */
  private void write(Offsets offsets) throws IOException {
    try (FileChannel channel =
        Durable.open(note, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      String line = String.format(Locale.ROOT, "1 %19d %19d\n", offsets.end, offsets.copiedTo);
      Channels.newOutputStream(channel).write(line.getBytes(StandardCharsets.US_ASCII));
      channel.force(false);
    }
  }
}
