package dev.mailmend.camel.internal;

import dev.mailmend.job.Counting;
import dev.mailmend.job.Destination;
import dev.mailmend.job.Job;
import dev.mailmend.job.Pacing;
import dev.mailmend.job.Place;
import dev.mailmend.job.Secrets;
import dev.mailmend.job.Selection;
import dev.mailmend.job.transfer.Transfer;
import dev.mailmend.job.transfer.TransferSettings;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.StoreTrait;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.camel.Component;
import org.apache.camel.Consumer;
import org.apache.camel.EndpointAware;
import org.apache.camel.Navigate;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.Route;
import org.apache.camel.support.DefaultEndpoint;
import org.jspecify.annotations.Nullable;

/** A store as the start or the end of a route. */
public final class StoreEndpoint extends DefaultEndpoint {
  private final Place place;
  private final Reading reading;
  private final Writing writing;

  /** The options that count when the store is the source. */
  record Reading(Selection selection, Pacing pacing, OptionValues local) {}

  /** The options that count when the store is the destination. */
  record Writing(
      @Nullable Path state, @Nullable Path changes, @Nullable Sending sending, boolean recopy) {}

  StoreEndpoint(String uri, Component component, Place place, Reading reading, Writing writing) {
    super(uri, component);
    this.place = place;
    this.reading = reading;
    this.writing = writing;
  }

  /** A plain destination, for a route that is built in code. */
  public static StoreEndpoint destination(Place place) {
    Pacing pacing = new Pacing(1, 0, 0, 0, 0, null);
    return new StoreEndpoint(
        "mailmend-store:destination",
        new StoreComponent(),
        place,
        new Reading(Selection.ALL, pacing, OptionValues.NONE),
        new Writing(null, null, null, false));
  }

  /** The store that the route sends to, if there is exactly one. */
  public static Optional<StoreEndpoint> destinationOf(Route route) {
    Set<StoreEndpoint> found = new HashSet<>();
    Deque<Object> steps = new ArrayDeque<>(List.of(route.getProcessor()));
    while (!steps.isEmpty()) {
      Object step = steps.pop();
      if (step instanceof EndpointAware sender
          && sender.getEndpoint() instanceof StoreEndpoint store) {
        found.add(store);
      } else if (step instanceof Navigate<?> parent && parent.hasNext()) {
        steps.addAll(parent.next());
      }
    }
    return found.size() == 1 ? found.stream().findFirst() : Optional.empty();
  }

  /** The store, with the login that it has as a destination. */
  public Place asDestination() {
    return place.orSecret(Secrets.variable(Secrets.DEST_VARIABLE, System.getenv()));
  }

  @Override
  public Producer createProducer() {
    return new StoreProducer(this, new DirectDelivery(asDestination(), writing.sending()));
  }

  @Override
  public Consumer createConsumer(Processor processor) throws Exception {
    StoreConsumer consumer = new StoreConsumer(this, processor, this::plan);
    configureConsumer(consumer);
    return consumer;
  }

  /**
   * With one store as the destination, the route is the same job as {@code run}, ledger and all.
   */
  private StoreConsumer.Plan plan(Route route) throws IOException {
    StoreEndpoint to = destinationOf(route).orElse(null);
    boolean dropDirectory = place.location().is(StoreTrait.DROP_DIRECTORY);
    if (to == null && reading.pacing().watch() != null && !dropDirectory) {
      throw StoreException.usage(
          "watch=true needs exactly one mailmend store as the route's destination, whose ledger tells what is new");
    }
    Destination destination =
        to == null ? new Counting(place.location()) : to.transferFrom(place.location(), reading);
    Place from = place.orSecret(Secrets.variable(Secrets.SOURCE_VARIABLE, System.getenv()));
    Job job =
        new Job(
            place.location(),
            from.source(reading.local()),
            destination,
            reading.selection(),
            reading.pacing());
    return new StoreConsumer.Plan(job, to, to != null && !to.place.inTransit());
  }

  private Transfer transferFrom(Location source, Reading from) throws IOException {
    return new Transfer(
        TransferSettings.of(
                source,
                asDestination(),
                writing.state(),
                writing.changes(),
                writing.sending(),
                writing.recopy(),
                from.pacing().connections(),
                System.getenv())
            .withOptions(from.selection().asOptions()));
  }
}
