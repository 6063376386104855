package dev.mailmend.io.file;

/** The limit that keeps a small packed file from taking all time and space. */
public final class Expansion {
  /** Mail packs to a third, and one line repeated to about 1/300. Only filler packs better. */
  private static final int RATIO = 500;

  private static final long ALWAYS_ALLOWED = 1L << 30;

  /** The reason to give when the limit is passed. */
  public static final String EXCESSIVE =
      "it unpacks to over 1 GiB and over 500 times its size, which is the limit; if you trust it, unpack it first";

  private Expansion() {}

  public static boolean isExcessive(long unpacked, long packed) {
    return unpacked > ALWAYS_ALLOWED && isSuspicious(unpacked, packed);
  }

  /** Whether data that went on like this would pass the limit. */
  public static boolean isSuspicious(long unpacked, long packed) {
    return unpacked / RATIO > packed;
  }
}
