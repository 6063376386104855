package dev.mailmend.mend.internal.field;

import dev.mailmend.mend.FieldBytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of mending one field.
 *
 * @param bytes the whole new field, from its name to its last line end, or null if it stays
 * @param findings one for each code; at least one is mended if there are new bytes
 */
public record FieldResult(@Nullable FieldBytes bytes, List<FieldFinding> findings) {
  public static final FieldResult SOUND = new FieldResult(null, List.of());
}
