package dev.mailmend.batch;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Jobs in the order of their list, made one at a time so that a long list takes little memory. */
@FunctionalInterface
public interface JobSequence {
  /** Null after the last. */
  @Nullable JobSpec next() throws IOException;
}
