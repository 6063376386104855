package dev.mailmend.store.imap.catchup;

import dev.mailmend.store.Flags;
import dev.mailmend.store.Source;
import dev.mailmend.store.imap.protocol.FetchResponse;
import dev.mailmend.store.imap.protocol.MailboxStatus;
import java.io.IOException;
import java.util.Collection;

/** A listing as it is made, which becomes the next pass's {@link KeptListing} if it is whole. */
public final class ListingDraft {
  private static final int PAGE = 1000;

  private final Source.Memory memory;
  private final StringBuilder page = new StringBuilder();
  private long messages;
  private long lastUid;

  public ListingDraft(Source.Memory memory) {
    this.memory = memory;
  }

  /** A message that the server has not described is left out, so the listing is not whole. */
  public void add(Collection<FetchResponse> listed) throws IOException {
    for (FetchResponse message : listed) {
      Flags flags = message.flags();
      if (message.isDescribed() && flags != null && fitsOneLine(flags)) {
        KeptListing.append(message, page);
        lastUid = message.uid();
        if (++messages % PAGE == 0) {
          endPage();
        }
      }
    }
  }

  /**
   * Keeps the listing if it has as many messages as the server has counted.
   *
   * @param opened the mailbox before the listing began, so that later changes are asked for again
   */
  public void keep(MailboxStatus opened, long count) throws IOException {
    if (messages == count && count > 0) {
      endPage();
      memory.keep(KeptListing.heading(opened, lastUid));
    }
  }

  private void endPage() throws IOException {
    memory.draft(page.toString());
    page.setLength(0);
  }

  private static boolean fitsOneLine(Flags flags) {
    return flags.toString().chars().noneMatch(c -> c < ' ');
  }
}
