package dev.mailmend.io;

import java.io.IOException;
import java.io.InputStream;

/** Starts some bytes from their beginning, as often as it is asked. */
@FunctionalInterface
public interface StreamOpener {
  InputStream open() throws IOException;
}
