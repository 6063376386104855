package dev.mailmend.camel.internal.gateway;

import dev.mailmend.mend.Mender;
import java.util.Map;
import java.util.WeakHashMap;

/** The menders of a route's steps, each held to the size of field that the next hop keeps whole. */
final class LimitedMenders {
  private final Map<Mender, Mender> limited = new WeakHashMap<>();
  private final long maxField;

  LimitedMenders(long maxField) {
    this.maxField = maxField;
  }

  synchronized Mender of(Mender mender) {
    return limited.computeIfAbsent(mender, free -> free.toBuilder().maxFieldSize(maxField).build());
  }
}
