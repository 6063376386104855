package dev.mailmend.interop;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.Flags;
import jakarta.mail.FetchProfile;
import jakarta.mail.Flags.Flag;
import jakarta.mail.Folder;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.IMAPMessage;

/** The owner of an account, who uses it through another client than the one under test. */
final class Owner implements AutoCloseable {
  private static final Map<Flag, String> SYSTEM =
      Map.of(
          Flag.ANSWERED, Flags.ANSWERED,
          Flag.DELETED, Flags.DELETED,
          Flag.DRAFT, Flags.DRAFT,
          Flag.FLAGGED, Flags.FLAGGED,
          Flag.SEEN, Flags.SEEN);

  private final Store store;

  Owner(Dovecot dovecot, String user) throws MessagingException {
    this(dovecot.port(), user);
  }

  private Owner(int port, String user) throws MessagingException {
    var settings = new Properties();
    settings.put("mail.imap.peek", "true");
    settings.put("mail.imap.partialfetch", "false");
    store = Session.getInstance(settings).getStore("imap");
    store.connect("127.0.0.1", port, user, Dovecot.PASSWORD);
  }

  static List<Letter> letters(Dovecot dovecot, String user) throws MessagingException, IOException {
    return letters(dovecot.port(), user);
  }

  static List<Letter> letters(int port, String user) throws MessagingException, IOException {
    List<Letter> letters = new ArrayList<>();
    try (var owner = new Owner(port, user)) {
      for (Folder folder : owner.store.getDefaultFolder().list("*")) {
        if ((folder.getType() & Folder.HOLDS_MESSAGES) != 0) {
          folder.open(Folder.READ_ONLY);
          var profile = new FetchProfile();
          profile.add(FetchProfile.Item.FLAGS);
          profile.add(IMAPFolder.FetchProfileItem.INTERNALDATE);
          folder.fetch(folder.getMessages(), profile);
          for (Message message : folder.getMessages()) {
            letters.add(letter(folder, (IMAPMessage) message));
          }
          folder.close(false);
        }
      }
    }
    return letters;
  }

  private static Letter letter(Folder folder, IMAPMessage message)
      throws MessagingException, IOException {
    List<String> flags = new ArrayList<>(List.of(message.getFlags().getUserFlags()));
    for (var flag : SYSTEM.entrySet()) {
      if (message.isSet(flag.getKey())) {
        flags.add(flag.getValue());
      }
    }
    return new Letter(
        folder.getFullName().replace(folder.getSeparator(), '/'),
        new String(message.getMimeStream().readAllBytes(), ISO_8859_1),
        Flags.of(flags),
        message.getReceivedDate().toInstant());
  }

  /** By the server's own name. */
  Folder folder(String name) throws MessagingException {
    return store.getFolder(name);
  }

  /** Sets or clears flags on all messages of a folder. */
  void flag(String name, jakarta.mail.Flags flags, boolean set) throws MessagingException {
    Folder folder = folder(name);
    folder.open(Folder.READ_WRITE);
    folder.setFlags(folder.getMessages(), flags, set);
    folder.close(false);
  }

  @Override
  public void close() throws MessagingException {
    store.close();
  }
}
