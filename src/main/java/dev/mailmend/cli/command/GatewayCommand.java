package dev.mailmend.cli.command;

import dev.mailmend.camel.internal.gateway.GatewayRoute;
import dev.mailmend.cli.output.ShutdownHook;
import dev.mailmend.cli.output.Terminal;
import dev.mailmend.gateway.GatewayOptions;
import dev.mailmend.gateway.GatewaySettings;
import dev.mailmend.io.StoreException;
import dev.mailmend.job.option.MendOptions;
import dev.mailmend.job.plan.ExitStatus;
import dev.mailmend.job.plan.JobStores;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.registry.StoreAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code mailmend gateway}. */
@Command(
    name = "gateway",
    description = {
      "Takes mail over SMTP or LMTP, mends it and hands it on to DEST.",
      "It has no queue: a message is accepted only once DEST has it. On SIGTERM it finishes the messages in hand and exits."
    },
    footer = {
      "",
      "Examples:",
      "  mailmend gateway --listen 127.0.0.1:10025 smtp://127.0.0.1:10026",
      "  mailmend gateway --listen lmtp://127.0.0.1:10024 lmtp+unix:/run/dovecot/lmtp",
      "  mailmend gateway --listen 0.0.0.0:2525 --allow-from 10.0.0.0/8 maildir:In"
    })
final class GatewayCommand implements Subcommand {
  /** A host's name, or the usual name of a server's socket. */
  private static final Pattern LIKE_A_SERVER =
      Pattern.compile("(?i)localhost|[\\w-]+\\.[\\w.-]+|[^:]*([sl]mtp|\\.sock(et)?)");

  @Parameters(
      paramLabel = "DEST",
      description =
          "The next hop: smtp[s]://[user@]host[:port], lmtp://host:port, lmtp+unix:PATH or maildir:DIR.")
  String destination = "";

  @Override
  public int run(OptionValues options, Terminal terminal) throws IOException, InterruptedException {
    if (!options.isGiven(GatewayOptions.LISTEN)) {
      throw StoreException.usage("gateway needs --listen HOST:PORT, such as 127.0.0.1:10025");
    }
    GatewaySettings settings = GatewayOptions.settings(options.get(GatewayOptions.LISTEN), options);
    Mender mender = MendOptions.mender(options, Signed.KEEP);
    StoreAccess hop =
        new JobStores(options, terminal.jobEnvironment()).destination(destination, null);
    // A new Maildir of that name would answer 250 for mail that never reaches the server.
    if (LIKE_A_SERVER.matcher(destination).matches()
        && hop.location() instanceof Location.Local local
        && !Files.isDirectory(local.path())) {
      throw StoreException.usage(
          "DEST looks like a server: write smtp://HOST:PORT, lmtp://HOST:PORT or lmtp+unix:PATH,"
              + " or maildir:DIR for a new Maildir");
    }
    ShutdownHook.ignoreHangUp(terminal);
    CountDownLatch signalled = new CountDownLatch(1);
    try (ShutdownHook shutdown = ShutdownHook.onSignal(terminal, signalled::countDown);
        GatewayRoute route = GatewayRoute.start(settings, options, mender, hop)) {
      signalled.await();
    }
    return ExitStatus.DONE;
  }
}
