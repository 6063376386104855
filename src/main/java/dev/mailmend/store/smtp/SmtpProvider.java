package dev.mailmend.store.smtp;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.file.UserPaths;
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
  LMTP,
  SMTP_UNIX,
  LMTP_UNIX;

  @Override
  public String scheme() {
    return name().toLowerCase(Locale.ROOT).replace('_', '+');
  }

  @Override
  public List<String> schemes() {
    return this == SMTP ? List.of("smtp", "smtps") : List.of(scheme());
  }

  @Override
  public String protocol() {
    return isLmtp() ? "LMTP" : "SMTP";
  }

  @Override
  public String separator() {
    return isUnix() ? ":" : "://";
  }

  @Override
  public String syntax() {
    return switch (this) {
      case SMTP -> "smtp[s]://[user@]host[:port]";
      case LMTP -> "lmtp://host:port";
      case SMTP_UNIX, LMTP_UNIX -> scheme() + ":PATH";
    };
  }

  @Override
  public Location locate(String scheme, String rest) throws StoreException {
    if (!isUnix()) {
      return ServerProvider.super.locate(scheme, rest);
    }
    String path = UserPaths.of(rest).toAbsolutePath().toString();
    return new Location.Remote(this, false, null, path, 0, List.of());
  }

  boolean isLmtp() {
    return this == LMTP || this == LMTP_UNIX;
  }

  private boolean isUnix() {
    return this == SMTP_UNIX || this == LMTP_UNIX;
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
    return new SmtpSink(server, access, sending);
  }
}
