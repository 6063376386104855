package dev.mailmend.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MemoryBudgetTest {
  @Test
  void aLargeNeedWaitsWhileSmallOnesPass() throws Exception {
    MemoryBudget budget = new MemoryBudget(90);
    MemoryBudget.Lease first = budget.take(1000);
    var second = new FutureTask<>(() -> budget.take(1000));
    Thread thread = new Thread(second);
    thread.start();
    while (thread.isAlive() && thread.getState() != Thread.State.WAITING) {
      Thread.sleep(1);
    }

    budget.take(15).close();
    assertThat(second).isNotDone();
    first.close();
    assertThat(second.get()).isNotNull();
  }
}
