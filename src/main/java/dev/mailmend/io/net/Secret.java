package dev.mailmend.io.net;

import java.io.IOException;

/** A password or token. It is asked for at each login, since a token expires. */
@FunctionalInterface
public interface Secret {
  String reveal() throws IOException;
}
