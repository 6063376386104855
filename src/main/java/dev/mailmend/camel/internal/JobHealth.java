package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.component.ConsumerHealth;
import dev.mailmend.io.Printable;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.Summary;
import org.apache.camel.health.HealthCheckResultBuilder;

/**
 * A job is DOWN once it has ended early, or with mail that did not arrive. While it runs, a message
 * that was set aside shows only in the counts, since a restart would not help that message.
 */
final class JobHealth extends ConsumerHealth {
  private final StoreConsumer consumer;

  JobHealth(StoreConsumer consumer) {
    super(consumer);
    this.consumer = consumer;
  }

  @Override
  protected void examine(HealthCheckResultBuilder result) {
    JobResult ended = consumer.result().getNow(null);
    Summary summary =
        ended != null ? ended.summary() : consumer.job().map(Job::summary).orElseGet(Summary::new);
    Counts total = summary.total();
    result
        .detail("mailmend.ended", ended != null)
        .detail("mailmend.read", total.read())
        .detail("mailmend.delivered", total.delivered())
        .detail("mailmend.changed", total.changed())
        .detail("mailmend.alreadyThere", total.alreadyThere())
        .detail("mailmend.leftOut", total.leftOut())
        .detail("mailmend.setAside", total.setAside())
        .detail("mailmend.unaccounted", total.unaccounted());
    StoreException failure = ended == null ? null : ended.failure();
    if (failure != null) {
      result.down().error(failure).message(Printable.of(String.valueOf(failure.getMessage())));
    } else if (ended != null && summary.failures() > 0) {
      result.down().message(summary.notes().get(0).line());
    }
  }
}
