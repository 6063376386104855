package dev.mailmend.store.imap;

import dev.mailmend.io.net.Access;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.ServerProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreTrait;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An IMAP account, or one folder of it with its subfolders. */
public enum ImapProvider implements ServerProvider {
  IMAP;

  @Override
  public String scheme() {
    return "imap";
  }

  @Override
  public String syntax() {
    return "imap[s]://user@host[:port][/folder]";
  }

  @Override
  public Set<StoreTrait> traits() {
    return Set.of(StoreTrait.RISING_IDS, StoreTrait.WIRE_FORM);
  }

  @Override
  public List<String> schemes() {
    return List.of("imap", "imaps");
  }

  @Override
  public String usualScheme() {
    return "imaps";
  }

  @Override
  public int port(boolean implicitTls) {
    return implicitTls ? 993 : 143;
  }

  @Override
  public Source source(Location.Remote server, Access access, OptionValues options) {
    return new ImapSource(server, access);
  }

  @Override
  public Sink sink(Location.Remote server, Access access, @Nullable Sending sending) {
    return new ImapSink(server, access);
  }
}
