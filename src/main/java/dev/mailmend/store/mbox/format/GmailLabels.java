package dev.mailmend.store.mbox.format;

import dev.mailmend.codec.HeaderDecoder;
import dev.mailmend.store.Flags;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The X-Gmail-Labels field of Google Takeout, whose labels are states and folders. */
public final class GmailLabels {
  private static final Set<String> STATES = Set.of("Opened", "Unread", "Starred", "Important");
  private static final String NO_FOLDER = "Archived";

  private GmailLabels() {}

  static List<String> flags(StoreFields fields) {
    if (fields.first(StoreFields.Name.GMAIL_LABELS) == null) {
      return List.of();
    }
    List<String> labels = labels(fields);
    List<String> flags = new ArrayList<>();
    if (!labels.contains("Unread")) {
      flags.add(Flags.SEEN);
    }
    if (labels.contains("Starred")) {
      flags.add(Flags.FLAGGED);
    }
    if (labels.contains("Drafts")) {
      flags.add(Flags.DRAFT);
    }
    return flags;
  }

  /** The labels that are folders, as Gmail shows them over IMAP; none without the field. */
  public static List<String> folders(StoreFields fields) {
    if (fields.first(StoreFields.Name.GMAIL_LABELS) == null) {
      return List.of();
    }
    List<String> folders =
        labels(fields).stream()
            .filter(label -> !STATES.contains(label) && !label.startsWith("Category "))
            .toList();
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
