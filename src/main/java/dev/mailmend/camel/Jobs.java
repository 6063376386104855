package dev.mailmend.camel;

import dev.mailmend.camel.internal.StoreConsumer;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.summary.Counts;
import dev.mailmend.job.summary.Note;
import java.io.IOException;
import java.util.List;
import org.apache.camel.CamelContext;
import org.apache.camel.Route;

/** A route that starts at a mailmend store is a job: it runs once through the store's mail. */
public final class Jobs {
  private Jobs() {}

  /** What a job did. */
  public interface Report {
    /** The messages met in the source. */
    long read();

    /** The messages that reached the end of the route in this run. */
    long delivered();

    /** Those of the delivered messages that were mended. */
    long changed();

    /** The messages that were set aside, could not be read, or are not accounted for. */
    long failed();

    /** One line for each thing that a person should look at, the gravest first. */
    List<String> notes();
  }

  /**
   * Waits for the job of a started route to end.
   *
   * @throws IOException with the one line that says what ended it early
   * @throws IllegalArgumentException if there is no such route, or it starts elsewhere
   */
  public static Report await(CamelContext context, String routeId) throws IOException {
    Route route = context.getRoute(routeId);
    if (route == null || !(route.getConsumer() instanceof StoreConsumer consumer)) {
      throw new IllegalArgumentException("no route " + routeId + " starts at a mailmend store");
    }
    JobResult result = consumer.result().join();
    if (result.failure() != null) {
      throw result.failure();
    }
    Counts total = result.summary().total();
    List<String> notes = result.summary().notes().stream().map(Note::line).toList();
    return new Totals(
        total.read(),
        total.delivered(),
        total.changed(),
        total.setAside() + total.unaccounted(),
        notes);
  }

  private record Totals(long read, long delivered, long changed, long failed, List<String> notes)
      implements Report {}
}
