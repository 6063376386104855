package dev.mailmend.camel.internal.tracking;

import dev.mailmend.camel.internal.MailInFlight;
import dev.mailmend.camel.internal.MessageBody;
import dev.mailmend.camel.internal.job.JobMessage;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.processor.Resequencer;
import org.apache.camel.processor.StreamResequencer;
import org.apache.camel.processor.aggregate.AggregateProcessor;
import org.apache.camel.spi.IdAware;
import org.jspecify.annotations.Nullable;

/**
 * An aggregator or a resequencer. It ends the exchange that brings a message, and later starts
 * another, which may carry that message, a list of several, or a merger in which some are lost.
 */
public final class CollectingStep extends HoldingStep {
  /**
   * On an exchange whose body is a list: the exchange that brought each item, by {@link #keyOf}.
   */
  public static final String MEMBERS = "mailmend.members";

  private final Processor step;
  private final AtomicInteger running = new AtomicInteger();

  /** By the identity of the body, which a list keeps. Copies of a message may share one. */
  private final IdentityHashMap<Object, Deque<Member>> held = new IdentityHashMap<>();

  /** A message as it came in. */
  private record Member(
      JobMessage message,
      MailInFlight mail,
      Map<String, Object> properties,
      OpenMessages.Parking parking) {}

  private record Members(Map<Object, Member> byBody) {}

  private CollectingStep(String name, Processor step) {
    super(name);
    this.step = step;
  }

  /** Null for any other kind of step. */
  static @Nullable CollectingStep of(Processor step) {
    String id = step instanceof IdAware named ? " " + named.getId() : "";
    if (step instanceof AggregateProcessor) {
      return new CollectingStep("the aggregator" + id, step);
    }
    return step instanceof Resequencer || step instanceof StreamResequencer
        ? new CollectingStep("the resequencer" + id, step)
        : null;
  }

  /** Gives an exchange that was split off a list the message that its body stands for. */
  static void adoptMember(Exchange exchange) {
    if (exchange.getProperty(MEMBERS) instanceof Members members) {
      Object body = bodyOf(exchange.getMessage().getBody());
      Member member = members.byBody().get(keyOf(body));
      if (member != null) {
        exchange.removeProperty(MEMBERS);
        member.properties().forEach(exchange::setProperty);
        member.mail().attachTo(exchange);
        exchange.getMessage().setBody(body);
      }
    }
  }

  void enter(Exchange exchange) {
    JobMessage message = JobMessage.trackedOn(exchange);
    OpenMessages.Parking parking = message == null ? null : message.open().park(message, this);
    if (message == null || parking == null) {
      return;
    }
    Map<String, Object> properties = new HashMap<>(exchange.getProperties());
    properties.keySet().removeIf(name -> !name.startsWith("mailmend."));
    Member member =
        new Member(
            message, Objects.requireNonNull(MailInFlight.last(exchange)), properties, parking);
    synchronized (held) {
      for (Object key : List.of(message, keyOf(exchange.getMessage().getBody()))) {
        held.computeIfAbsent(key, unused -> new ArrayDeque<>()).add(member);
        parking.onEnd(() -> forget(key, member));
      }
    }
  }

  /** The step has thrown, or has refused the exchange, so it holds nothing of it. */
  void reject(Exchange exchange) {
    Member member = take(JobMessage.trackedOn(exchange));
    if (member != null) {
      member.parking().end();
    }
  }

  /** Called with an exchange that the step has started. */
  void leave(Exchange exchange) {
    List<Member> members = new ArrayList<>();
    IdentityHashMap<Object, Member> byBody = new IdentityHashMap<>();
    if (exchange.getMessage().getBody() instanceof Collection<?> items) {
      for (Object item : items) {
        Object key = keyOf(bodyOf(item));
        Member member = take(key);
        if (member != null) {
          members.add(member);
          byBody.put(key, member);
        }
      }
    }
    if (members.isEmpty()) {
      Optional.ofNullable(take(JobMessage.trackedOn(exchange))).ifPresent(members::add);
    } else {
      MailInFlight.clear(exchange);
      exchange.setProperty(MEMBERS, new Members(byBody));
    }
    running.incrementAndGet();
    for (Member member : members) {
      ExchangeTracker.follow(member.message(), exchange, true);
      member.parking().end();
    }
    ExchangeTracker.whenDone(exchange, false, done -> running.decrementAndGet());
  }

  /** The messages of an exchange whose body is a list of them. */
  static List<JobMessage> membersOf(Exchange exchange) {
    return exchange.getProperty(MEMBERS) instanceof Members members
        ? members.byBody().values().stream().map(Member::message).toList()
        : List.of();
  }

  @Override
  boolean isBusy() {
    return running.get() > 0
        || (step instanceof AggregateProcessor aggregator
            && aggregator.getInProgressCompleteExchanges() > 0);
  }

  @Override
  boolean collects() {
    return true;
  }

  @Override
  Duration delay() {
    return Duration.ofMillis(
        step instanceof Resequencer batches
            ? 2 * batches.getBatchTimeout()
            // A stream resequencer looks for what is due once a second.
            : step instanceof StreamResequencer stream ? stream.getTimeout() + 2000 : 0);
  }

  @Override
  boolean force() {
    return step instanceof AggregateProcessor aggregator
        && aggregator.forceCompletionOfAllGroups() > 0;
  }

  @Override
  String lossReason() {
    return super.lossReason() + "; it was merged with another message, or dropped";
  }

  private @Nullable Member take(@Nullable Object key) {
    synchronized (held) {
      Deque<Member> members = held.get(key);
      Member member = members == null ? null : members.peek();
      if (member != null) {
        forget(key, member);
      }
      return member;
    }
  }

  private void forget(@Nullable Object key, Member member) {
    synchronized (held) {
      Deque<Member> members = held.get(key);
      if (members != null
          && members.removeIf(other -> other.parking().equals(member.parking()))
          && members.isEmpty()) {
        held.remove(key);
      }
    }
  }

  private static @Nullable Object bodyOf(@Nullable Object item) {
    return item instanceof Exchange exchange
        ? exchange.getMessage().getBody()
        : item instanceof Message message ? message.getBody() : item;
  }

  private static Object keyOf(@Nullable Object body) {
    return body == null ? "" : MessageBody.identityOf(body);
  }
}
