package dev.mailmend.camel.internal.component;

import dev.mailmend.job.option.OptionScope;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.registry.StoreAccess;
import java.util.List;
import java.util.Optional;
import org.apache.camel.Endpoint;
import org.apache.camel.util.URISupport;

/**
 * Refuses the options of a store's URI that would do nothing, since their author expects an effect.
 */
public final class UnusedStoreOptions {
  private UnusedStoreOptions() {}

  /** Refuses what this kind of store never uses, and a login that cannot take place. */
  public static void refuseFor(
      Location location, StoreProvider kind, OptionValues own, String place) {
    BoundOptions.refuseUnused(own, place, option -> OptionScope.whyUnused(option, kind));
    if (!StoreAccess.needsLogin(location)) {
      BoundOptions.refuseUnused(
          own.only(OptionScope::isForLogin),
          place,
          option -> Optional.of("it is for a login, and the URI names no user; write user@host"));
    }
    requireOneSecret(own, place);
  }

  public static void requireOneSecret(OptionValues own, String place) {
    List<String> secrets = namesOf(own.only(Option::givesSecret));
    if (secrets.size() > 1) {
      throw new IllegalArgumentException(
          place + " takes only one of " + String.join(", ", secrets));
    }
  }

  /** Refuses the options of a destination, unless a route also sends to the very same URI. */
  public static void refuseAtSource(Endpoint store, OptionValues own) {
    OptionValues unused = notTakenBy(OptionUse.SOURCE_URI, own);
    if (!unused.given().isEmpty() && !EndpointUses.isSentTo(store)) {
      BoundOptions.refuseUnused(
          unused,
          "the source " + placeOf(store),
          option ->
              Optional.of("it is for a destination; move it to the URI that the route sends to"));
    }
  }

  /** Refuses the options of a source, unless a route also starts at the very same URI. */
  public static void refuseAtDestination(Endpoint store, OptionValues own) {
    OptionValues unused = notTakenBy(OptionUse.DEST_URI, own);
    if (!unused.given().isEmpty() && !EndpointUses.startsRoute(store)) {
      BoundOptions.refuseUnused(
          unused,
          "the destination " + placeOf(store),
          option -> Optional.of("it is for a source; move it to the URI that the route starts at"));
    }
  }

  /** Refuses what only the destination of a job uses. */
  public static void refuseBehindGateway(Endpoint store, OptionValues own) {
    BoundOptions.refuseUnused(
        own,
        "the gateway's next hop " + placeOf(store),
        option ->
            switch (option.group()) {
              case SENDING -> Optional.of("each message keeps the envelope that its client gave");
              case STATE ->
                  Optional.of("a gateway keeps no ledger, and takes changes in its own URI");
              default -> Optional.empty();
            });
  }

  /** Returns the URI without its options, which may hold a command with a secret. */
  public static String placeOf(Endpoint store) {
    return URISupport.sanitizeUri(store.getEndpointBaseUri());
  }

  /** A login's name stands for an option of each side, so names are compared. */
  private static OptionValues notTakenBy(OptionUse side, OptionValues own) {
    List<String> taken = namesOf(own.only(option -> option.isTakenBy(side)));
    return own.only(option -> !taken.contains(option.uriName()));
  }

  private static List<String> namesOf(OptionValues values) {
    return values.given().stream().map(one -> one.option().uriName()).distinct().toList();
  }
}
