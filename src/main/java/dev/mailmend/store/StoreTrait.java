package dev.mailmend.store;

/** What a job must know about a kind of store before it opens one. */
public enum StoreTrait {
  /** Mail that goes there is sent on. It needs an envelope, and cannot be read back. */
  IN_TRANSIT,
  /** The ids of a folder's messages are numbers, and are read in rising order. */
  RISING_IDS,
  /** It has its own line ends and no NUL in text, and may keep a binary part as base64. */
  WIRE_FORM,
  /** A message's id is the name of its file, which a copy to the same kind of store keeps. */
  KEEPS_FILE_NAMES,
  /** Flags are not written to it, and most messages in it have none to read. */
  NO_FLAGS,

  /** Its flags are header fields, which a copy to a store of the same kind keeps as they are. */
  FLAGS_IN_HEADER,
  /** A byte-order mark, blank lines or a From_ line on top of a message are not read as its own. */
  STRIPS_WRAPPING,
  /** It adds a line end to a message that lacks its last one. */
  ENDS_LAST_LINE,
  /** Its readers may trust Content-Length to find the end of a message. */
  TRUSTS_LENGTHS,
  /** A destination of this kind may be a single file, not only a directory. */
  ONE_FILE,
  /** When it is watched, each file is taken as it appears and then moved aside. */
  DROP_DIRECTORY,
  /** The gateway may deliver to it; see {@link LocalProvider#arrivals}. */
  FINAL_DELIVERY
}
