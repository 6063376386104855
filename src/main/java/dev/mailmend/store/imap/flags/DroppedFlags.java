package dev.mailmend.store.imap.flags;

import dev.mailmend.store.Flags;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.FlagNames;
import dev.mailmend.store.imap.protocol.ImapCommand;
import dev.mailmend.store.imap.protocol.ImapConnection;
import dev.mailmend.store.imap.protocol.OpenedMailbox;
import dev.mailmend.store.imap.protocol.Uids;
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

  /** The commands that ask for messages which should have the new flags. */
  public List<ImapCommand> questions(ImapConnection connection) {
    List<Long> uids =
        unchecked.values().stream().map(Uids::number).filter(uid -> uid > 0).distinct().toList();
    return connection.uidSets(uids).stream()
        .map(set -> new ImapCommand("UID FETCH " + set + " (UID FLAGS)"))
        .toList();
  }

  /**
   * Sets the new flags against PERMANENTFLAGS, and against the answers to {@link #questions}.
   *
   * @param writable false if the mailbox is open for reading only, when no flag is permanent
   */
  public void check(Map<Long, FetchResponse> answers, OpenedMailbox opened, boolean writable) {
    unchecked.forEach(
        (flag, id) -> {
          FetchResponse answer = answers.get(Uids.number(id));
          Flags there = answer == null ? null : answer.flags();
          boolean missing =
              there != null && there.names().stream().noneMatch(flag::equalsIgnoreCase);
          if (missing || (writable && !opened.keeps(flag))) {
            dropped.add(flag);
          }
        });
    checked.addAll(unchecked.keySet());
    unchecked.clear();
  }
}
