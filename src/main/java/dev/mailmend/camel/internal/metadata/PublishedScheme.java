package dev.mailmend.camel.internal.metadata;

import dev.mailmend.camel.internal.StoreComponent;
import dev.mailmend.camel.internal.component.OptionComponent;
import dev.mailmend.camel.internal.gateway.GatewayComponent;
import dev.mailmend.camel.internal.step.MendComponent;
import dev.mailmend.camel.internal.step.StepKind;
import dev.mailmend.job.option.OptionScope;
import dev.mailmend.option.Option;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.ServerProvider;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.registry.Providers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One scheme, as Camel's tools should see it.
 *
 * @param path what follows the scheme in a URI
 * @param takes tells which of the component's options the scheme uses
 */
record PublishedScheme(
    String name,
    String title,
    String description,
    OptionComponent component,
    PathPart path,
    boolean consumes,
    boolean produces,
    boolean remote,
    Predicate<Option<?>> takes) {

  /** The part of a URI before its options, with the words that it may be, or none if it is free. */
  record PathPart(String name, String description, List<String> choices) {}

  static List<PublishedScheme> all() {
    List<PublishedScheme> all = new ArrayList<>();
    all.add(
        new PublishedScheme(
            "mailmend",
            "Mailmend",
            "Normalise the header fields of raw mail, or edit, decode and encode them as text.",
            new MendComponent(),
            new PathPart(
                "step",
                "What to do with the body.",
                Stream.of(StepKind.values()).map(StepKind::word).toList()),
            false,
            true,
            false,
            option -> true));
    all.add(
        new PublishedScheme(
            "mailmend-gateway",
            "Mailmend Gateway",
            "Receive mail by SMTP, and answer the client once the next hop has it.",
            new GatewayComponent(),
            new PathPart("address", "Where to listen, as HOST:PORT.", List.of()),
            true,
            false,
            true,
            option -> true));
    Providers.ALL.forEach(kind -> kind.schemes().forEach(scheme -> all.add(ofStore(kind, scheme))));
    return all;
  }

  private static PublishedScheme ofStore(StoreProvider kind, String scheme) {
    boolean inTransit = kind.traits().contains(StoreTrait.IN_TRANSIT);
    return new PublishedScheme(
        StoreComponent.PREFIX + scheme,
        "Mailmend "
            + (kind instanceof LocalProvider local
                ? local.noun()
                : scheme.toUpperCase(Locale.ROOT)),
        (inTransit ? "Send raw mail to " : "Read or write raw mail at ")
            + kind.syntax()
            + ", and account for each message.",
        new StoreComponent(),
        new PathPart(
            "location",
            "The store, as in " + StoreComponent.PREFIX + kind.syntax() + ".",
            List.of()),
        !inTransit,
        true,
        kind instanceof ServerProvider,
        option -> OptionScope.whyUnused(option, kind).isEmpty());
  }
}
