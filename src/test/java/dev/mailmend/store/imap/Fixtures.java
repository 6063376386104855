package dev.mailmend.store.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.ServerSetup;
import com.icegreen.greenmail.util.ServerSetupTest;
import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Source;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Values and checks that the tests of the IMAP store share. */
public final class Fixtures {
  public static final Duration TIMEOUT = Duration.ofSeconds(60);
  public static final Access PASSWORD =
      new Access(() -> "secret", false, null, null, false, TIMEOUT);

  private Fixtures() {}

  public static Location.Remote location(String user, int port, String... folder) {
    return new Location.Remote(ImapProvider.IMAP, false, user, "127.0.0.1", port, List.of(folder));
  }

  public static GreenMailExtension greenMail() {
    ServerSetup setup = ServerSetupTest.IMAP.dynamicPort();
    setup.setServerStartupTimeout(TIMEOUT.toMillis());
    return new GreenMailExtension(setup);
  }

  public static Folder folder(String... path) {
    return Folder.of(List.of(path));
  }

  public static Mail mail(String text, String... flags) {
    return mail(text, null, Flags.of(List.of(flags)));
  }

  public static Mail mail(String text, Instant arrival, Flags flags) {
    var entry = new Entry("1", "1", text.length(), flags, arrival);
    return new Mail(Folder.TOP, entry, Content.of(text.getBytes(ISO_8859_1)), null, null);
  }

  public static AbstractThrowableAssert<?, ?> assertFails(
      StoreException.Kind kind, ThrowingCallable call) {
    return assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            StoreException.class, e -> assertThat(e.kind()).as(e.getMessage()).isEqualTo(kind));
  }

  /** Keeps all that it is shown. */
  public static class Seen implements Source.Visitor {
    public final List<Entry> entries = new ArrayList<>();
    public final List<String> texts = new ArrayList<>();
    public final List<String> unreadable = new ArrayList<>();

    public static Seen in(Source source, Folder folder) throws IOException {
      var seen = new Seen();
      source.read(folder, seen);
      return seen;
    }

    @Override
    public void accept(Mail mail) throws IOException {
      entries.add(mail.entry());
      try (InputStream in = mail.content().open()) {
        texts.add(new String(in.readAllBytes(), ISO_8859_1));
      }
    }

    @Override
    public void unreadable(String id, String reason) {
      unreadable.add(id + ": " + reason);
    }
  }
}
