package dev.mailmend.job.transfer;

import dev.mailmend.job.Delivery;
import dev.mailmend.job.Mending;
import dev.mailmend.job.state.ledger.FolderLedger;
import dev.mailmend.job.state.ledger.Strays.Stray;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Profile;
import dev.mailmend.mend.Signed;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.content.ContentId;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A mended message that may have to be written. */
final class Candidate {
  private static final Mender DECODING =
      Mender.builder().profile(Profile.UTF8).signed(Signed.REPAIR).build();
  private static final Mender ENCODING = Mender.builder().signed(Signed.REPAIR).build();

  private final Delivery delivery;
  private @Nullable ContentId recoded;
  private boolean altered;

  Candidate(Delivery delivery) {
    this.delivery = delivery;
  }

  /**
   * The id that a message has once its fields are decoded and encoded again. Copies that were
   * mended under other options, or not at all, share it.
   */
  static ContentId meaningOf(Content message) throws IOException {
    return ContentId.of(Mending.of(ENCODING, Mending.of(DECODING, message).content()).content());
  }

  Delivery delivery() {
    return delivery;
  }

  Entry entry() {
    return delivery.original().entry();
  }

  /** The id of the original. */
  ContentId content() throws IOException {
    return delivery.mending().identity().original();
  }

  /** The id of what is to be written. */
  ContentId copy() throws IOException {
    return recoded != null ? recoded : delivery.mending().identity().mended();
  }

  /** Takes the id of the form that the destination has given to this very message. */
  void storedAs(ContentId form) {
    recoded = form;
  }

  /** Notes that the destination's copy has lost or gained something. */
  void markAltered() {
    altered = true;
  }

  FolderLedger.Row row(String targetId, boolean own) throws IOException {
    return new FolderLedger.Row(entry(), content(), copy(), targetId, own, altered, null);
  }

  FolderLedger.Row row(Stray adopted) throws IOException {
    return new FolderLedger.Row(
        entry(),
        content(),
        adopted.copy(),
        adopted.targetId(),
        adopted.own(),
        altered,
        adopted.row());
  }
}
