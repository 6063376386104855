package dev.mailmend.store;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A kind of store that is reached over the network. */
public non-sealed interface ServerProvider extends StoreProvider {
  /** The port of a location that names none. */
  int port(boolean implicitTls);

  /** Opens the store for reading. */
  default Source source(Location.Remote server, Access access, OptionValues options)
      throws IOException {
    throw StoreException.usage(
        "cannot read from "
            + server
            + ": it is a destination only; to receive mail, see mailmend gateway");
  }

  /**
   * Opens the store for writing.
   *
   * @param sending for mail in transit; without it, each message must bring its own envelope
   */
  Sink sink(Location.Remote server, Access access, @Nullable Sending sending) throws IOException;

  /** The scheme to recommend to someone who gave none. */
  default String usualScheme() {
    return scheme();
  }

  /** The protocol's name in messages and in a location's identity. */
  default String protocol() {
    return scheme().toUpperCase(Locale.ROOT);
  }

  @Override
  default String separator() {
    return "://";
  }

  @Override
  default Location locate(String scheme, String rest) throws StoreException {
    return ServerUrl.read(this, scheme, rest);
  }
}
