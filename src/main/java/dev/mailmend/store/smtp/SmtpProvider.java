package dev.mailmend.store.smtp;

import dev.mailmend.io.net.Access;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.ServerProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.StoreTrait;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A server that takes mail in transit. LMTP is SMTP with a verdict for each recipient. */
public enum SmtpProvider implements ServerProvider {
  SMTP,
  LMTP;

  @Override
  public String scheme() {
    return name().toLowerCase(Locale.ROOT);
  }

  @Override
  public List<String> schemes() {
    return this == SMTP ? List.of("smtp", "smtps") : List.of("lmtp");
  }

  @Override
  public String syntax() {
    return this == SMTP ? "smtp[s]://[user@]host[:port]" : "lmtp://host:port";
  }

  @Override
  public Set<StoreTrait> traits() {
    return Set.of(StoreTrait.IN_TRANSIT);
  }

  @Override
  public int port(boolean implicitTls) {
    return this == LMTP ? 24 : implicitTls ? 465 : 25;
  }

  @Override
  public Sink sink(Location.Remote server, Access access, @Nullable Sending sending) {
    return sending == null
        ? new SmtpSink(server, access, null)
        : new SmtpSink(server, access, sending.envelope()).withUtf8Headers(sending.utf8Headers());
  }
}
