package dev.mailmend.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.camel.internal.job.JobRoute;
import dev.mailmend.io.net.Access;
import dev.mailmend.job.Job;
import dev.mailmend.job.JobResult;
import dev.mailmend.job.Pacing;
import dev.mailmend.job.option.SelectionOptions;
import dev.mailmend.job.state.SharedState;
import dev.mailmend.job.transfer.Transfer;
import dev.mailmend.job.transfer.TransferSettings;
import dev.mailmend.job.transfer.WriteLease;
import dev.mailmend.mend.Mender;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.StreamedContent;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;

/** The real job of {@code run}, with its stores wrapped so that they report their moments. */
final class ObservedJob {
  private static final Mender MENDER = Mender.builder().build();
  private static final Access ACCESS =
      new Access(() -> "secret", false, null, null, false, Duration.ofMinutes(1));

  private final World world;
  private final Disturbances run;
  private final Story story;

  /** Stands between a caller and one method of the real object. */
  private interface Interceptor {
    Object call(String method, Object[] arguments, Callable<Object> real) throws Exception;
  }

  ObservedJob(World world, Disturbances run, Story story) {
    this.world = world;
    this.run = run;
    this.story = story;
  }

  /** It works on one folder at a time, so that the seed decides the order of things. */
  JobResult run(int retries) throws IOException {
    Location from = Locations.source(world.source.location());
    StoreAccess to =
        new StoreAccess(Locations.destination(world.destination.location(), from), ACCESS);
    TransferSettings settings =
        TransferSettings.of(from, to, world.state(), null, null, false, 1, Map.of());
    Source source = observed(new StoreAccess(from, ACCESS).source(OptionValues.NONE));
    Transfer transfer =
        new Transfer(
            world.mirrors ? settings.mirroring(50) : settings,
            WriteLease.EXCLUSIVE,
            new SharedState(),
            this::observed);
    Pacing pacing = new Pacing(1, 0, 0, retries, 0, null);
    return JobRoute.run(
        new Job(from, source, transfer, SelectionOptions.selection(OptionValues.NONE), pacing),
        MENDER);
  }

  private Source observed(Source source) {
    return intercept(
        Source.class,
        source,
        (method, arguments, real) -> {
          if (method.equals("read")) {
            run.moment("before a folder is read", 0.02);
            arguments[1] = observed((Source.Visitor) arguments[1]);
          }
          return real.call();
        });
  }

  private Source.Visitor observed(Source.Visitor visitor) {
    return intercept(
        Source.Visitor.class,
        visitor,
        (method, arguments, real) -> {
          run.moment("as the source calls " + method, 0.03);
          if (method.equals("accept") && story.chance(0.3)) {
            // The job ends a group at a streamed message, so small folders get several groups too.
            Mail mail = (Mail) arguments[0];
            arguments[0] =
                mail.with(new StreamedContent(mail.content().size(), mail.content()::open));
          }
          return real.call();
        });
  }

  private Sink observed(Sink sink) {
    return intercept(
        Sink.class,
        sink,
        (method, arguments, real) -> {
          if (!Set.of("open", "read", "removeIfEmpty").contains(method)) {
            return real.call();
          }
          run.moment("before the sink's " + method, 0.05);
          Object result = alone(real);
          return result instanceof FolderWriter writer
              ? observed(writer, ((Folder) arguments[0]).name())
              : result;
        });
  }

  private FolderWriter observed(FolderWriter writer, String folder) {
    return intercept(
        FolderWriter.class,
        writer,
        (method, arguments, real) ->
            switch (method) {
              case "write" -> write(folder, arguments, real);
              case "changeFlags", "remove", "fence", "writeBesideTwin" -> {
                run.moment("before " + method, 0.2);
                Object result = alone(real);
                run.moment("after " + method, 0.3);
                yield result;
              }
              case "close" -> {
                real.call();
                run.moment("after a folder is closed", 0.05);
                yield null;
              }
              default -> real.call();
            });
  }

  private Object write(String folder, Object[] arguments, Callable<Object> real) throws Exception {
    List<?> group = (List<?>) arguments[0];
    List<Integer> numbers = new ArrayList<>();
    for (Object mail : group) {
      String text = new String(StreamedContent.head(((Mail) mail).content()), ISO_8859_1);
      numbers.add(new StoredMail("", text, Set.of()).number());
    }
    run.beforeWrite(folder, numbers);
    FolderWriter.Guard guard = (FolderWriter.Guard) arguments[1];
    arguments[1] =
        (FolderWriter.Guard)
            () -> {
              guard.check();
              // Even the end of this call is too early for the server to have stored anything.
              run.mayKill("within a write", 0.15);
            };
    // An mbox asks its guard only once, yet a kill may leave the first messages of a group.
    if (world.destination instanceof SimulatedMbox
        && group.size() > 1
        && run.strikes(Event.KILL, 0.3, "after a part of the group")) {
      arguments[0] = group.subList(0, 1 + story.below(group.size() - 1));
      return alone(
          () -> {
            real.call();
            run.kill();
            run.checkAlive();
            return null;
          });
    }
    Object outcomes = alone(real);
    run.moment("after a write", 0.4);
    return outcomes;
  }

  /** No other thread may take a snapshot of a local destination, or change it, during a call. */
  private Object alone(Callable<Object> call) throws Exception {
    if (world.destination instanceof SimulatedServer) {
      return call.call();
    }
    synchronized (run) {
      run.checkAlive();
      return call.call();
    }
  }

  private static <T> T intercept(Class<T> type, T target, Interceptor interceptor) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              try {
                return interceptor.call(
                    method.getName(), arguments, () -> method.invoke(target, arguments));
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
