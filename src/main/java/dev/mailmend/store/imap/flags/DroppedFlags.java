package dev.mailmend.store.imap.flags;

import dev.mailmend.store.Flags;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.FlagNames;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.ImapConnection.Listener;
import dev.mailmend.store.imap.protocol.OpenedMailbox;
import dev.mailmend.store.imap.protocol.Uids;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Finds the flags that a mailbox does not keep. A server may drop them without a word. */
public final class DroppedFlags {
  private final Set<String> dropped = new TreeSet<>();
  private final Set<String> checked = new HashSet<>();

  /**
   * Each flag that has been set and not yet checked, with the id of a message that should have it.
   */
  private final Map<String, String> unchecked = new HashMap<>();

  public Set<String> names() {
    return Set.copyOf(dropped);
  }

  public void add(Collection<String> flags) {
    dropped.addAll(flags);
  }

  /** Notes flags that the server has taken without complaint. */
  public void sent(String id, Collection<String> flags) {
    for (String flag : flags) {
      if (!FlagNames.write(flag).equals(flag)) {
        dropped.add(flag);
      } else if (!checked.contains(flag)) {
        unchecked.put(flag, id);
      }
    }
  }

  public boolean needsCheck() {
    return !unchecked.isEmpty();
  }

  /**
   * Sets the new flags against PERMANENTFLAGS, and against a message that should have them.
   *
   * @param writable false if the mailbox is open for reading only, when no flag is permanent
   */
  public void check(ImapConnection connection, OpenedMailbox opened, boolean writable)
      throws IOException {
    List<Long> uids =
        unchecked.values().stream().map(Uids::number).filter(uid -> uid > 0).distinct().toList();
    Map<String, Flags> found = new HashMap<>();
    Listener flags =
        response -> {
          FetchResponse fetched =
              response.keyEquals("FETCH") ? FetchResponse.parse(response, connection) : null;
          if (fetched != null && fetched.flags() != null) {
            found.put(Long.toString(fetched.uid()), fetched.flags());
          }
        };
    for (String set : connection.uidSets(uids)) {
      connection.attempt(new ImapCommand("UID FETCH " + set + " (UID FLAGS)"), flags);
    }
    unchecked.forEach(
        (flag, id) -> {
          Flags there = found.get(id);
          boolean missing =
              there != null && there.names().stream().noneMatch(flag::equalsIgnoreCase);
          if (missing || (writable && !opened.keeps(flag))) {
            dropped.add(flag);
          }
        });
    endCheck();
  }

  /** Ends a check, also one that the server has not allowed. */
  public void endCheck() {
    checked.addAll(unchecked.keySet());
    unchecked.clear();
  }
}
