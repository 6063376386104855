package dev.mailmend.camel.internal.tracking;

import dev.mailmend.io.StoreException;
import java.time.Duration;
import org.apache.camel.component.seda.QueueReference;
import org.apache.camel.component.seda.SedaEndpoint;
import org.apache.camel.processor.WireTapProcessor;
import org.jspecify.annotations.Nullable;

/** A place where messages wait while no exchange is running for them. */
abstract class HoldingStep {
  private final String name;

  /**
   * @param name as a note about a message that never came out should call it
   */
  HoldingStep(String name) {
    this.name = name;
  }

  /** Whether it is at work, so that a message in it will have its turn. */
  abstract boolean isBusy();

  /** Whether it waits for more messages, so that the source must not wait for it. */
  boolean collects() {
    return false;
  }

  /** How long after its last input it lets messages go by itself. */
  Duration delay() {
    return Duration.ZERO;
  }

  /** Makes it let go of what it holds, and tells whether there was anything. */
  boolean force() {
    return false;
  }

  /** A fault of the routes that each further message would meet, if there is one. */
  @Nullable StoreException fault() {
    return null;
  }

  String lossReason() {
    return "it went into " + name + ", and never came out";
  }

  static HoldingStep of(SedaEndpoint queue) {
    return new HoldingStep(queue.getEndpointBaseUri()) {
      @Override
      boolean isBusy() {
        return isRead() && queue.getCurrentQueueSize() > 0;
      }

      @Override
      @Nullable StoreException fault() {
        return isRead()
            ? null
            : StoreException.usage(
                "no running route reads " + queue.getEndpointBaseUri() + "; is its name mistyped?");
      }

      private boolean isRead() {
        QueueReference shared = queue.getQueueReference();
        return shared == null ? queue.hasConsumers() : shared.hasConsumers();
      }
    };
  }

  static HoldingStep of(WireTapProcessor tap) {
    return new HoldingStep("the wire tap " + tap.getId()) {
      @Override
      boolean isBusy() {
        return tap.getPendingExchangesSize() > 0;
      }
    };
  }
}
