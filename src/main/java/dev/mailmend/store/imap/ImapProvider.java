package dev.mailmend.store.imap;

import dev.mailmend.io.net.Access;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.ValueReaders.OneOf;
import dev.mailmend.store.Location;
import dev.mailmend.store.Sending;
import dev.mailmend.store.ServerProvider;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.imap.gmail.GmailSource;
import dev.mailmend.store.imap.gmail.LabelMode;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An IMAP account, or one folder of it with its subfolders. */
public enum ImapProvider implements ServerProvider {
  IMAP;

  public static final Option<LabelMode> GMAIL_LABELS =
      Option.of(
              OptionGroup.SELECTION,
              "gmail-labels",
              "once|folders",
              new OneOf<>(LabelMode.values()))
          .help(
              "From Gmail, take each message once or in each of its labels, and mail without a label to Archive.");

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
  public List<Option<?>> options() {
    return List.of(GMAIL_LABELS);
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
    LabelMode labels = options.find(GMAIL_LABELS);
    ImapSource account = new ImapSource(server, access, labels != null);
    return labels == null ? account : new GmailSource(account, account::isGmail, server, labels);
  }

  @Override
  public Sink sink(Location.Remote server, Access access, @Nullable Sending sending) {
    return new ImapSink(server, access);
  }
}
