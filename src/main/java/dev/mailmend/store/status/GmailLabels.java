package dev.mailmend.store.status;

import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.store.Flags;
import dev.mailmend.store.status.TakeoutLanguage.Meaning;
import java.util.ArrayList;
import java.util.List;

/** The X-Gmail-Labels field of Google Takeout, whose labels are states and folders. */
public final class GmailLabels {
  private static final String INBOX = "Inbox";
  private static final String NO_FOLDER = "Archived";

  private GmailLabels() {}

  static List<String> flags(StoreFields fields) {
    List<String> labels = labels(fields);
    List<Meaning> meanings = labels.stream().map(TakeoutLanguage.of(labels)::meaning).toList();
    List<String> flags = new ArrayList<>();
    if (!meanings.contains(Meaning.UNREAD)) {
      flags.add(Flags.SEEN);
    }
    if (meanings.contains(Meaning.STARRED)) {
      flags.add(Flags.FLAGGED);
    }
    if (meanings.contains(Meaning.DRAFTS)) {
      flags.add(Flags.DRAFT);
    }
    return flags;
  }

  /**
   * The labels that are folders, as Gmail shows them over IMAP; none without the field.
   *
   * @param englishOnly whether to take Gmail's own labels in other languages for a user's, as
   *     mailmend 0.1.0 did
   */
  public static List<String> folders(StoreFields fields, boolean englishOnly) {
    if (fields.first(StoreFields.Name.GMAIL_LABELS) == null) {
      return List.of();
    }
    List<String> labels = labels(fields);
    TakeoutLanguage language = TakeoutLanguage.of(englishOnly ? List.of() : labels);
    List<String> folders = new ArrayList<>();
    for (String label : labels) {
      switch (language.meaning(label)) {
        case INBOX -> folders.add(INBOX);
        case DRAFTS, OTHER_FOLDER -> folders.add(label);
        case UNREAD, STARRED, OTHER_STATE -> {}
      }
    }
    return folders.isEmpty() ? List.of(NO_FOLDER) : folders;
  }

  /** Takeout encodes the list as a whole, and quotes a label that holds a comma. */
  private static List<String> labels(StoreFields fields) {
    String value = fields.value(StoreFields.Name.GMAIL_LABELS);
    String list = HeaderDecoder.standard().decodeText(value) + ",";
    List<String> labels = new ArrayList<>();
    StringBuilder label = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < list.length(); i++) {
      char c = list.charAt(i);
      if (c == ',' && (!quoted || i == list.length() - 1)) {
        labels.add(label.toString().strip());
        label.setLength(0);
      } else if (c == '"') {
        quoted = !quoted;
      } else {
        label.append(c);
      }
    }
    labels.removeIf(String::isEmpty);
    return labels;
  }
}
