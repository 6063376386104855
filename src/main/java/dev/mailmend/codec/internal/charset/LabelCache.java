package dev.mailmend.codec.internal.charset;

import dev.mailmend.codec.CharsetLabels;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what recent labels resolved to, since resolving one costs as much as decoding its word.
 * Entries are immutable, so threads that race for a slot only repeat the work.
 */
public final class LabelCache {
  private record CachedLabel(String label, @Nullable Charset charset) {}

  private static final @Nullable CachedLabel[] SLOTS = new CachedLabel[256];

  private LabelCache() {}

  public static @Nullable Charset resolve(String label) {
    int slot = label.hashCode() & (SLOTS.length - 1);
    CachedLabel entry = SLOTS[slot];
    if (entry == null || !entry.label.equals(label)) {
      entry = new CachedLabel(label, CharsetLabels.resolve(label).orElse(null));
      SLOTS[slot] = entry;
    }
    return entry.charset;
  }
}
