package dev.mailmend.camel.internal;

import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.PacingOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.job.plan.JobPlanner;
import dev.mailmend.job.plan.JobStores;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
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

/** A store as the start or the end of a route. */
public final class StoreEndpoint extends DefaultEndpoint {
  /** A route has nobody to ask or warn. */
  private static final JobEnvironment ENVIRONMENT =
      new JobEnvironment(System.getenv(), warning -> {}, location -> Optional.empty());

  private final StoreAccess destination;
  private final OptionValues options;

  StoreEndpoint(String uri, Component component, Location location, OptionValues options) {
    this(
        uri,
        component,
        new JobStores(options, ENVIRONMENT).endpoint(location, AccessOptions.DEST),
        options);
  }

  private StoreEndpoint(
      String uri, Component component, StoreAccess destination, OptionValues options) {
    super(uri, component);
    this.destination = destination;
    this.options = options;
  }

  /** A plain destination, for a route that is built in code. */
  public static StoreEndpoint destination(StoreAccess place) {
    return new StoreEndpoint(
        "mailmend-store:destination", new StoreComponent(), place, OptionValues.NONE);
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
  public StoreAccess asDestination() {
    return destination;
  }

  @Override
  public Producer createProducer() {
    return new StoreProducer(
        this, new DirectDelivery(destination, TransferOptions.sending(options)));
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
    Location location = destination.location();
    boolean dropDirectory = location.is(StoreTrait.DROP_DIRECTORY);
    if (to == null && options.get(PacingOptions.WATCH) && !dropDirectory) {
      throw StoreException.usage(
          "watch=true needs exactly one mailmend store as the route's destination, whose ledger tells what is new");
    }
    StoreAccess from = new JobStores(options, ENVIRONMENT).endpoint(location, AccessOptions.SOURCE);
    OptionValues ofJob = options.only(option -> option.isTakenBy(OptionUse.SOURCE_URI));
    if (to != null) {
      ofJob = ofJob.with(to.options.only(option -> !option.isTakenBy(OptionUse.SOURCE_URI)));
    }
    Job job = new JobPlanner(ofJob, ENVIRONMENT).route(from, to == null ? null : to.destination);
    return new StoreConsumer.Plan(job, to, to != null && !to.destination.inTransit());
  }
}
