package dev.mailmend.mend.internal;

import dev.mailmend.codec.Syntax;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.message.TopHeaderEditor;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one field of the top header with a {@link Mender}'s charsets. It changes nothing, so
 * protected and signed fields are read like any other. Immutable and thread-safe.
 */
public final class FieldLookup {
  private final Mender mender;
  private final String name;

  /**
   * @throws IllegalArgumentException if the name is not that of one field
   */
  public FieldLookup(Mender mender, String name) {
    if (!Syntax.isFieldName(name) || name.contains(",") || !new NamePattern(name).isLiteral()) {
      throw new IllegalArgumentException(
          "cannot read '" + name + "': name one field, without wildcards or a colon");
    }
    this.mender = mender;
    this.name = name;
  }

  /** Returns the decoded value of the first such field, or null. The stream is not closed. */
  public @Nullable String in(InputStream message) throws IOException {
    return new TopHeaderEditor(message, mender, finding -> {}).read(name);
  }
}
