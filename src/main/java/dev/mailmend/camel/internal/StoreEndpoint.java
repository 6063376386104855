package dev.mailmend.camel.internal;

import dev.mailmend.camel.internal.component.BoundOptions;
import dev.mailmend.camel.internal.component.UnusedStoreOptions;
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
import org.apache.camel.PollingConsumer;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.Route;
import org.apache.camel.support.DefaultEndpoint;
import org.jspecify.annotations.Nullable;

/** A store as the start or the end of a route. */
public final class StoreEndpoint extends DefaultEndpoint implements BoundOptions.Holder {
  /** A route has nobody to ask or warn. */
  private static final JobEnvironment ENVIRONMENT =
      new JobEnvironment(System.getenv(), warning -> {}, location -> Optional.empty());

  private final Location location;
  private final BoundOptions options;

  /** The destination's login from a command, which takes the place of the options. */
  private final @Nullable StoreAccess fromCommand;

  StoreEndpoint(String uri, StoreComponent component, Location location) {
    this(uri, component, location, null);
  }

  private StoreEndpoint(
      String uri, StoreComponent component, Location location, @Nullable StoreAccess fromCommand) {
    super(uri, component);
    this.location = location;
    this.options = component.newEndpointOptions();
    this.fromCommand = fromCommand;
  }

  /** A plain destination, for a route that is built in code. */
  public static StoreEndpoint destination(StoreAccess place) {
    return new StoreEndpoint(
        "mailmend-store:destination", new StoreComponent(), place.location(), place);
  }

  /** The store, with the login that it has as a destination. */
  public StoreAccess asDestination() {
    return fromCommand != null
        ? fromCommand
        : new JobStores(options.values(), ENVIRONMENT).endpoint(location, AccessOptions.DEST);
  }

  @Override
  public BoundOptions options() {
    return options;
  }

  @Override
  public Producer createProducer() {
    UnusedStoreOptions.refuseAtDestination(this, options.own());
    return new StoreProducer(
        this, new DirectDelivery(asDestination(), TransferOptions.sending(options.values())));
  }

  @Override
  public StoreConsumer createConsumer(Processor processor) throws Exception {
    UnusedStoreOptions.refuseAtSource(this, options.own());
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
    new JobHealth(consumer).install();
    return consumer;
  }

  @Override
  public PollingConsumer createPollingConsumer() throws Exception {
    return new StorePollingConsumer(this);
  }

  /** Opens the change record for mail that belongs to no job. */
  SharedState.Share<ChangeRecord> openChanges() throws IOException {
    Path changes = options.values().find(TransferOptions.CHANGES);
    if (changes == null) {
      Path named = options.values().find(TransferOptions.STATE_DIRECTORY);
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
    boolean polls =
        options.values().get(PacingOptions.WATCH) && !location.is(StoreTrait.DROP_DIRECTORY);
    StoreEndpoint only =
        shape.stores().size() == 1 && (polls || shape.namesAllStores())
            ? shape.stores().get(0)
            : null;
    if (only == null && polls) {
      throw StoreException.usage(
          "watch=true needs exactly one mailmend store as the route's destination, whose ledger tells what is new");
    }
    OptionValues ofSource = options.values().only(option -> option.isTakenBy(OptionUse.SOURCE_URI));
    for (StoreEndpoint store : shape.stores()) {
      // A destination that cannot work is refused before any mail moves.
      requireAskedIfMirroring(store.transferFrom(location, ofSource), only != null);
    }
    Transfer asked = only == null ? null : only.transferFrom(location, ofSource);
    StoreAccess from =
        new JobStores(options.values(), ENVIRONMENT).endpoint(location, AccessOptions.SOURCE);
    Job job = new JobPlanner(ofSource, ENVIRONMENT).route(from, asked);
    return new RunningJob(
        job,
        shape,
        endpoint -> {
          Transfer transfer = ((StoreEndpoint) endpoint).transferFrom(location, ofSource);
          boolean isAsked = asked != null && asked.identity().equals(transfer.identity());
          requireAskedIfMirroring(transfer, isAsked);
          return isAsked ? job.askedOutlet() : job.join(transfer.identity(), transfer);
        },
        consumer);
  }

  private static void requireAskedIfMirroring(Transfer transfer, boolean asked)
      throws StoreException {
    if (transfer.mirrors() && !asked) {
      throw StoreException.usage(
          "mirror=true needs exactly one mailmend store as the route's destination, whose ledger hears of every message");
    }
  }

  /**
   * This store as the destination of a job, with its own ledger, change record and set-aside mail.
   */
  private Transfer transferFrom(Location source, OptionValues ofSource) throws IOException {
    UnusedStoreOptions.refuseAtDestination(this, options.own());
    OptionValues ofJob =
        ofSource.with(options.values().only(option -> !option.isTakenBy(OptionUse.SOURCE_URI)));
    return new JobPlanner(ofJob, ENVIRONMENT)
        .routeDestination(source, asDestination(), ContextState.of(getCamelContext()).files());
  }
}
