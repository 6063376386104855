package dev.mailmend.mend.internal.message;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.mend.Fix;
import dev.mailmend.mend.Signed;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.mime.KnownField;
import dev.mailmend.mend.internal.mime.ScannedHeader;
import java.nio.charset.Charset;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;

/**
 * The settings of a {@code Mender} that apply to a whole message.
 *
 * @param classes the class of each {@link KnownField}, which saves a look-up for most fields
 * @param corrections charsets by the {@link CorrectionKeys} of the messages that they are for
 */
public record MessageSettings(
    FieldMender fields,
    Map<KnownField, FieldClass> classes,
    Signed signed,
    boolean nested,
    Set<Fix> fixes,
    Map<String, Charset> corrections,
    long maxFieldSize) {

  public static MessageSettings of(
      FieldMender fields,
      Signed signed,
      boolean nested,
      Set<Fix> fixes,
      Map<String, Charset> corrections,
      long maxFieldSize) {
    Map<KnownField, FieldClass> classes = new EnumMap<>(KnownField.class);
    for (KnownField name : KnownField.values()) {
      if (name.isKnown()) {
        classes.put(name, fields.classify(name.text()));
      }
    }
    return new MessageSettings(
        fields, classes, signed, nested, Set.copyOf(fixes), Map.copyOf(corrections), maxFieldSize);
  }

  /** Returns the settings for the message with this header, which a correction may name. */
  MessageSettings forMessage(ScannedHeader header) {
    Charset charset = corrections.isEmpty() ? null : CorrectionKeys.of(header).lookUp(corrections);
    return charset == null
        ? this
        : new MessageSettings(
            fields.corrected(charset), classes, signed, nested, fixes, corrections, maxFieldSize);
  }

  FieldClass classOf(ScannedHeader header, int field) {
    FieldClass known = classes.get(header.name(field));
    return known != null
        ? known
        : fields.classify(header.bytes(), header.start(field), header.nameEnd(field));
  }
}
