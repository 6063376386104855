package dev.mailmend.job.summary;

import dev.mailmend.codec.Code;
import dev.mailmend.job.Mending;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Mender;
import dev.mailmend.store.Mail;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;

/** Counts, for {@code check}, the messages that {@code --fix body-charset} would help. */
public final class BodyCharsetSurvey implements Summary.Observer {
  private final Mender fixing;
  private final LongAdder helped = new LongAdder();

  public BodyCharsetSurvey(Mender mender) {
    fixing = mender.toBuilder().fix(Fix.BODY_CHARSET).build();
  }

  @Override
  public void delivered(Mail original) throws IOException {
    boolean[] helps = {false};
    Mending.of(fixing, original.content())
        .forEachFinding(found -> helps[0] |= found.code() == Code.BODY_CHARSET && found.mended());
    helped.add(helps[0] ? 1 : 0);
  }

  /** Adds the count to the summary, unless it is zero. */
  public void conclude(Summary summary) {
    long count = helped.sum();
    if (count > 0) {
      summary.notice(
          String.format(
              Locale.ROOT,
              "--fix body-charset would help %,d message%s whose text has no charset or a wrong one",
              count,
              count == 1 ? "" : "s"));
    }
  }
}
