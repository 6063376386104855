package dev.mailmend.batch;

import java.io.IOException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Jobs in the order of their list, made one at a time so that a long list takes little memory. */
@FunctionalInterface
public interface JobSequence {
  /** Null after the last. */
  @Nullable JobSpec next() throws IOException;

  /** Returns those of the jobs that pass the test. */
  default JobSequence only(Predicate<JobSpec> test) {
    return () -> {
      JobSpec job = next();
      while (job != null && !test.test(job)) {
        job = next();
      }
      return job;
    };
  }
}
