package dev.mailmend.camel.internal;

import dev.mailmend.job.Pacing;
import dev.mailmend.job.Place;
import dev.mailmend.job.Secrets;
import dev.mailmend.job.Selection;
import dev.mailmend.job.Values;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Access;
import dev.mailmend.store.Envelope;
import dev.mailmend.store.Secret;
import dev.mailmend.store.Sending;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.Providers;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.support.DefaultComponent;
import org.jspecify.annotations.Nullable;

/**
 * Makes the endpoint for {@code mailmend-LOCATION?options}, such as {@code mailmend-mbox:a.mbox}.
 */
public final class StoreComponent extends DefaultComponent {
  static final String PREFIX = "mailmend-";

  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> options)
      throws IOException {
    String scheme = uri.substring(PREFIX.length(), uri.indexOf(':'));
    String separator = Providers.of(scheme).orElseThrow().separator();
    Parameters parameters = new Parameters(options);
    Place place =
        new Place(Locations.destination(scheme + separator + remaining, null), access(parameters));
    return new StoreEndpoint(uri, this, place, reading(parameters), writing(parameters));
  }

  private static StoreEndpoint.Reading reading(Parameters parameters) {
    Selection selection =
        new Selection(
            parameters.all("include", Selection.FolderPattern::of),
            parameters.all("exclude", Selection.FolderPattern::of),
            parameters.all("map", Selection.Rename::of),
            parameters.optional("since", Values::instant),
            parameters.optional("before", Values::instant),
            parameters.get("maxSize", Values::size, Long.MAX_VALUE),
            parameters.flag("skipDeleted", false),
            parameters.all("skip", Selection.Skip::new));
    Duration poll = parameters.get("poll", Values::duration, Pacing.DEFAULT_POLL);
    Pacing pacing =
        new Pacing(
            parameters.count("connections", 1, Pacing.DEFAULT_CONNECTIONS),
            parameters.count("messagesPerSecond", 1, 0),
            parameters.get("bytesPerSecond", Values::size, 0L),
            parameters.count("retries", 0, Pacing.DEFAULT_RETRIES),
            parameters.count("maxErrors", 1, 0),
            parameters.flag("watch", false) ? poll : null);
    return new StoreEndpoint.Reading(
        selection,
        pacing,
        OptionValues.read(
            Providers.options(),
            List.of(
                Map.entry("labels-as-folders", "" + parameters.flag("labelsAsFolders", false)))));
  }

  private static StoreEndpoint.Writing writing(Parameters parameters) {
    List<String> recipients = parameters.all("rcpt", Values::address);
    String sender = parameters.get("mailFrom", Values::sender, "");
    boolean utf8Headers = parameters.flag("utf8Headers", false);
    return new StoreEndpoint.Writing(
        parameters.path("state"),
        parameters.path("changes"),
        recipients.isEmpty() ? null : new Sending(new Envelope(sender, recipients), utf8Headers),
        parameters.flag("recopy", false));
  }

  private static Access access(Parameters parameters) {
    return new Access(
        secret(parameters),
        parameters.flag("oauth2", false),
        parameters.text("admin"),
        parameters.path("caFile"),
        parameters.flag("allowPlaintext", false),
        parameters.get("timeout", Values::duration, Place.DEFAULT_TIMEOUT));
  }

  /** A URI ends up in logs, so it only says where the secret is. */
  private static @Nullable Secret secret(Parameters parameters) {
    if (parameters.text("password") != null) {
      throw new IllegalArgumentException(
          "a password must not stand in a URI; use passwordEnv, passwordFile or passwordCommand");
    }
    Path file = parameters.path("passwordFile");
    String command = parameters.text("passwordCommand");
    String variable = parameters.text("passwordEnv");
    if (file != null) {
      return Secrets.file(file);
    } else if (command != null) {
      return Secrets.command(command);
    }
    return variable == null ? null : Secrets.variable(variable, System.getenv());
  }
}
