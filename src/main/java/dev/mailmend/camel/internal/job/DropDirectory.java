package dev.mailmend.camel.internal.job;

import dev.mailmend.io.Failures;
import dev.mailmend.job.Job;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.LocalStores;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.camel.CamelContext;
import org.apache.camel.Consumer;
import org.apache.camel.Exchange;
import org.apache.camel.InvalidPayloadException;
import org.apache.camel.builder.ExpressionBuilder;
import org.apache.camel.component.file.FileEndpoint;
import org.apache.camel.processor.UnitOfWorkProducer;
import org.apache.camel.support.ProcessorEndpoint;

/**
 * Follows a directory with camel-file. Each file is passed through the job once it has been still
 * for a second, and is then moved to {@code .done}, or to {@code .undelivered}. None is deleted.
 */
final class DropDirectory {
  private static final String MOVE_TO = "mailmend.moveTo";
  private static final String OPTIONS =
      "recursive=true&autoCreate=false&initialDelay=0&delay=250&maxMessagesPerPoll=1000"
          + "&excludeExt=tmp,part&readLock=changed&readLockMarkerFile=false&readLockMinAge=1000"
          + "&readLockCheckInterval=200&readLockTimeout=2000&readLockLoggingLevel=OFF";

  private final CamelContext context;
  private final Job job;
  private final LocalProvider provider;
  private final Path directory;
  private final Pass pass;
  private boolean ended;

  /** Takes one file through the job; false if the job has failed or was stopped. */
  @FunctionalInterface
  interface Pass {
    boolean run(Source file, Folder folder);
  }

  DropDirectory(CamelContext context, Job job, Location.Local location, Pass pass) {
    this.context = context;
    this.job = job;
    this.provider = location.provider();
    this.directory = location.path().toAbsolutePath().normalize();
    this.pass = pass;
  }

  /** Returns when the job stops. */
  void follow() throws IOException {
    job.choose(
        job.source().folders().stream().filter(folder -> !folder.key().contains("/.")).toList());
    Consumer consumer = start();
    job.stopped().join();
    // Stopping the consumer interrupts its thread, so the file in hand is finished first.
    synchronized (this) {
      ended = true;
    }
    consumer.stop();
  }

  private Consumer start() throws IOException {
    try {
      FileEndpoint files =
          context.getEndpoint(
              "file:drop-" + context.getUuidGenerator().generateUuid() + "?" + OPTIONS,
              FileEndpoint.class);
      files.setFile(directory.toFile());
      files.setMove(ExpressionBuilder.exchangePropertyExpression(MOVE_TO));
      // camel-file moves a file when its unit of work ends, which outside a route needs this.
      Consumer consumer =
          files.createConsumer(
              new UnitOfWorkProducer(
                  new ProcessorEndpoint("mailmend-drop:take", context, this::take)
                      .createProducer()));
      consumer.start();
      return consumer;
    } catch (Exception e) {
      throw Failures.cannot("watch " + directory, e);
    }
  }

  /** An exception leaves the file where it is. */
  private synchronized void take(Exchange exchange) throws IOException, InvalidPayloadException {
    Path file = exchange.getMessage().getMandatoryBody(File.class).toPath();
    Path relative = directory.relativize(file);
    List<String> path = new ArrayList<>();
    relative.forEach(part -> path.add(part.toString()));
    Folder folder = Folder.of(path.subList(0, path.size() - 1));
    long before = job.progress(folder);
    try (Source source =
        LocalStores.source(
            new Location.Local(provider, file), OptionValues.NONE, ReadingRules.USUAL)) {
      if (ended || (!job.choose(List.of(folder)).isEmpty() && !pass.run(source, folder))) {
        throw new Job.Stopped();
      }
    }
    Path wanted =
        directory
            .resolve(job.progress(folder) > before ? ".done" : ".undelivered")
            .resolve(relative);
    Path free = wanted;
    for (int n = 2; Files.exists(free); n++) {
      free = wanted.resolveSibling(n + "-" + wanted.getFileName());
    }
    exchange.setProperty(MOVE_TO, free.toString());
  }
}
