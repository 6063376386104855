package dev.mailmend.mend.internal.message;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;

/**
 * The settings of a {@code Mender} that apply to a whole message.
 *
 * @param classes the class of each {@link KnownField}, which saves a look-up for most fields
 */
public record MessageSettings(
    FieldMender fields,
    Map<KnownField, FieldClass> classes,
    Signed signed,
    boolean nested,
    Set<Fix> fixes) {

  public static MessageSettings of(
      FieldMender fields, Signed signed, boolean nested, Set<Fix> fixes) {
    Map<KnownField, FieldClass> classes = new EnumMap<>(KnownField.class);
    for (KnownField name : KnownField.values()) {
      if (name.isKnown()) {
        classes.put(name, fields.classify(name.text()));
      }
    }
    return new MessageSettings(fields, classes, signed, nested, Set.copyOf(fixes));
  }

  FieldClass classOf(ScannedHeader header, int field) {
    FieldClass known = classes.get(header.name(field));
    return known != null
        ? known
        : fields.classify(header.bytes(), header.start(field), header.nameEnd(field));
  }
}
