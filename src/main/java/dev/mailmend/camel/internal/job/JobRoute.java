package dev.mailmend.camel.internal.job;

import dev.mailmend.camel.internal.NormaliseProcessor;
import dev.mailmend.camel.internal.StoreConsumer;
import dev.mailmend.camel.internal.StoreProducer;
import dev.mailmend.camel.internal.tracking.RouteShape;
import dev.mailmend.io.Failures;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.mend.Mender;
import java.io.IOException;
import org.apache.camel.CamelContext;
import org.apache.camel.Consumer;
import org.apache.camel.LoggingLevel;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.Route;
import org.apache.camel.StartupSummaryLevel;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.support.DefaultEndpoint;
import org.apache.camel.support.LoggingExceptionHandler;
import org.jspecify.annotations.Nullable;

/** The route of every command that has a source: source, mend, destination. */
public final class JobRoute {
  private static final String ROUTE = "mailmend";

  private JobRoute() {}

  /** A context without the parts that a command does not use, each of which costs start-up time. */
  public static CamelContext newContext() {
    DefaultCamelContext context = new DefaultCamelContext(false);
    context.disableJMX();
    context.setStreamCaching(false);
    context.setAutowiredEnabled(false);
    context.setLoadHealthChecks(false);
    context.setDevConsole(false);
    context.setStartupSummaryLevel(StartupSummaryLevel.Off);
    context.build();
    return context;
  }

  /**
   * Runs the job to its end in a context of its own, and closes both.
   *
   * @param mender null to carry the messages as they are
   */
  public static JobResult run(Job job, @Nullable Mender mender) throws IOException {
    try (CamelContext context = newContext()) {
      JobEndpoint ends = new JobEndpoint(context, job);
      context.addRoutes(
          new RouteBuilder() {
            @Override
            public void configure() {
              // The consumer puts Camel's error handler around whole folders and deferred messages.
              var route = from(ends).routeId(ROUTE).errorHandler(noErrorHandler());
              if (mender != null) {
                route.process(new NormaliseProcessor(mender, mender));
              }
              route.to(ends);
            }
          });
      context.start();
      return ((StoreConsumer) context.getRoutes().get(0).getConsumer()).result().join();
    } catch (Exception e) {
      throw Failures.classify(e);
    }
  }

  /** Both ends of a job that was put together from a command's options, not from URIs. */
  private static final class JobEndpoint extends DefaultEndpoint {
    private final Job job;

    JobEndpoint(CamelContext context, Job job) {
      this.job = job;
      setCamelContext(context);
      setEndpointUri("mailmend-job:" + ROUTE);
    }

    @Override
    public Consumer createConsumer(Processor processor) {
      StoreConsumer reader =
          new StoreConsumer(
              this,
              processor,
              new StoreConsumer.Planner() {
                @Override
                public RouteShape shapeOf(@Nullable Route route) {
                  return RouteShape.straight();
                }

                @Override
                public RunningJob plan(RouteShape shape, StoreConsumer consumer) {
                  return new RunningJob(job, shape, destination -> job.askedOutlet(), consumer);
                }
              });
      // The caller gets the job's failure as its result, so a warning would tell it twice.
      reader.setExceptionHandler(
          new LoggingExceptionHandler(getCamelContext(), JobRoute.class, LoggingLevel.DEBUG));
      return reader;
    }

    @Override
    public Producer createProducer() {
      return new StoreProducer(this, null);
    }
  }
}
