package dev.mailmend.option;

/** A value that its option cannot take. The message names the flag and shows the right form. */
public final class InvalidOptionException extends IllegalArgumentException {
  private final String reason;

  InvalidOptionException(Option<?> option, IllegalArgumentException cause) {
    super(
        (option.group() == OptionGroup.MENDING
                ? option
                : "Invalid value for option '" + option + "'")
            + ": "
            + cause.getMessage(),
        cause);
    this.reason = String.valueOf(cause.getMessage());
  }

  /** Returns the message without the flag, for places that spell the option in another way. */
  public String reason() {
    return reason;
  }
}
