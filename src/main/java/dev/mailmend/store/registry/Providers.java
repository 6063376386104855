package dev.mailmend.store.registry;

import dev.mailmend.option.Option;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.ServerProvider;
import dev.mailmend.store.StoreProvider;
import dev.mailmend.store.StoreTrait;
import dev.mailmend.store.eml.EmlProvider;
import dev.mailmend.store.imap.ImapProvider;
import dev.mailmend.store.maildir.MaildirProvider;
import dev.mailmend.store.mbox.MboxProvider;
import dev.mailmend.store.smtp.SmtpProvider;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The list of all kinds of store. It is the only place outside their packages that names them. */
public final class Providers {
  /** In the order in which messages list them. Of two that know a file, the later one gets it. */
  public static final List<StoreProvider> ALL =
      List.of(
          ImapProvider.IMAP,
          SmtpProvider.SMTP,
          SmtpProvider.LMTP,
          SmtpProvider.SMTP_UNIX,
          SmtpProvider.LMTP_UNIX,
          EmlProvider.EML,
          MboxProvider.MBOX,
          MaildirProvider.MAILDIR);

  /** Reads any file or tree, and reports the files that are no mail. */
  public static final LocalProvider PLAIN_FILES = EmlProvider.EML;

  /** Keeps all that a server knows of its mail. */
  static final LocalProvider FOR_SERVER_MAIL = MaildirProvider.MAILDIR;

  private Providers() {}

  public static Optional<StoreProvider> of(String scheme) {
    return ALL.stream().filter(provider -> provider.schemes().contains(scheme)).findFirst();
  }

  /** The options that kinds of store declare for themselves. */
  public static List<Option<?>> options() {
    return ALL.stream().flatMap(provider -> provider.options().stream()).toList();
  }

  public static Stream<StoreProvider> with(StoreTrait trait) {
    return ALL.stream().filter(provider -> provider.traits().contains(trait));
  }

  static Stream<LocalProvider> local() {
    return ALL.stream().filter(LocalProvider.class::isInstance).map(LocalProvider.class::cast);
  }

  static Stream<ServerProvider> servers() {
    return ALL.stream().filter(ServerProvider.class::isInstance).map(ServerProvider.class::cast);
  }

  /** The forms of all locations, as lines of the help text. */
  public static String help() {
    return "  "
        + syntax(local())
        + "  or a bare path, whose kind is detected%n  "
        + syntax(servers().filter(server -> !server.traits().contains(StoreTrait.IN_TRANSIT)))
        + "%n  "
        + syntax(with(StoreTrait.IN_TRANSIT))
        + "  (as DEST only)";
  }

  /** Joins words as in "a, b or c". */
  public static String oneOf(Stream<String> words) {
    return words.collect(Collectors.joining(", ")).replaceFirst(", ([^,]*)$", " or $1");
  }

  private static String syntax(Stream<? extends StoreProvider> providers) {
    return providers.map(StoreProvider::syntax).collect(Collectors.joining("  "));
  }
}
