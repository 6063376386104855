package dev.mailmend.store.imap.gmail;

/** What becomes of a message that has several labels. */
public enum LabelMode {
  /** It is in the first of them. */
  ONCE,
  /** It is in each of them. */
  FOLDERS
}
