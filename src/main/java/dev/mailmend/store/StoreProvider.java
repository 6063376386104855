package dev.mailmend.store;

import dev.mailmend.io.StoreException;
import dev.mailmend.option.Option;
import java.util.List;
import java.util.Set;

/**
 * One kind of store, as the rest of the program sees it. Implement {@link LocalProvider} or {@link
 * ServerProvider} as an enum, and register it in {@code Providers}.
 */
public sealed interface StoreProvider permits LocalProvider, ServerProvider {
  /** What its locations start with, in lower case. Ledgers hold it, so it must never change. */
  String scheme();

  /** All schemes that it answers to. */
  default List<String> schemes() {
    return List.of(scheme());
  }

  /** What stands between the scheme and the rest of a location. */
  String separator();

  /** The form of its locations for the help text, such as {@code mbox:PATH}. */
  String syntax();

  /** Reads what the user typed after one of its schemes and the colon. The store is not touched. */
  Location locate(String scheme, String rest) throws StoreException;

  default Set<StoreTrait> traits() {
    return Set.of();
  }

  /** The options that only this kind of store reads. */
  default List<Option<?>> options() {
    return List.of();
  }

  /**
   * Refuses {@code --watch} if {@link Source#awaitChange} and a new pass cannot serve it safely.
   */
  default void requireWatchable() throws StoreException {}
}
