package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.job.RunningJob;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.Job;
import dev.mailmend.job.option.AccessOptions;
import dev.mailmend.job.option.JobEnvironment;
import dev.mailmend.job.option.PacingOptions;
import dev.mailmend.job.option.TransferOptions;
import dev.mailmend.job.plan.JobPlanner;
import dev.mailmend.job.plan.JobStores;
import dev.mailmend.job.state.SharedState;
import dev.mailmend.job.state.StateDirectory;
import dev.mailmend.job.state.changes.ChangeRecord;
import dev.mailmend.job.transfer.Transfer;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.camel.Component;
import org.apache.camel.PollingConsumer;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.Route;
import org.apache.camel.support.DefaultEndpoint;
import org.jspecify.annotations.Nullable;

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
  public StoreConsumer createConsumer(Processor processor) throws Exception {
    StoreConsumer consumer =
        new StoreConsumer(
            this,
            processor,
            new StoreConsumer.Planner() {
              @Override
              public RouteShape shapeOf(@Nullable Route route) {
                return RouteShape.of(route);
              }

              @Override
              public RunningJob plan(RouteShape shape, StoreConsumer planned) throws IOException {
                return planJob(shape, planned);
              }
            });
    configureConsumer(consumer);
    return consumer;
  }

  @Override
  public PollingConsumer createPollingConsumer() throws Exception {
    return new StorePollingConsumer(this);
  }

  /** Opens the change record for mail that belongs to no job. */
  SharedState.Share<ChangeRecord> openChanges() throws IOException {
    Path changes = options.find(TransferOptions.CHANGES);
    if (changes == null) {
      Path named = options.find(TransferOptions.STATE_DIRECTORY);
      Location location = destination.location();
      StateDirectory state =
          named != null
              ? new StateDirectory(named)
              : StateDirectory.standard(location, location, ENVIRONMENT.variables());
      state.create();
      changes = state.changes();
    }
    return ContextState.of(getCamelContext()).files().changes(changes);
  }

  /** A route's only store is asked first, so that mail which it has is not even fetched. */
  private RunningJob planJob(RouteShape shape, StoreConsumer consumer) throws IOException {
    Location location = destination.location();
    boolean polls = options.get(PacingOptions.WATCH) && !location.is(StoreTrait.DROP_DIRECTORY);
    StoreEndpoint only =
        shape.stores().size() == 1 && (polls || shape.namesAllStores())
            ? shape.stores().get(0)
            : null;
    if (only == null && polls) {
      throw StoreException.usage(
          "watch=true needs exactly one mailmend store as the route's destination, whose ledger tells what is new");
    }
    OptionValues ofSource = options.only(option -> option.isTakenBy(OptionUse.SOURCE_URI));
    for (StoreEndpoint store : shape.stores()) {
      // A destination that cannot work is refused before any mail moves.
      store.transferFrom(location, ofSource);
    }
    Transfer asked = only == null ? null : only.transferFrom(location, ofSource);
    StoreAccess from = new JobStores(options, ENVIRONMENT).endpoint(location, AccessOptions.SOURCE);
    Job job = new JobPlanner(ofSource, ENVIRONMENT).route(from, asked);
    return new RunningJob(
        job,
        shape,
        endpoint -> {
          Transfer transfer = ((StoreEndpoint) endpoint).transferFrom(location, ofSource);
          return asked != null && asked.identity().equals(transfer.identity())
              ? job.askedOutlet()
              : job.join(transfer.identity(), transfer);
        },
        consumer);
  }

  /**
   * This store as the destination of a job, with its own ledger, change record and set-aside mail.
   */
  private Transfer transferFrom(Location source, OptionValues ofSource) throws IOException {
    OptionValues ofJob =
        ofSource.with(options.only(option -> !option.isTakenBy(OptionUse.SOURCE_URI)));
    return new JobPlanner(ofJob, ENVIRONMENT)
        .routeDestination(source, destination, ContextState.of(getCamelContext()).files());
  }
}
