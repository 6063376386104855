package dev.mailmend.mend.internal.message;

import dev.mailmend.mend.internal.mime.BodyType;
import dev.mailmend.mend.internal.mime.MimeEntity;
import java.util.List;

/**
 * What a header inherits from the entities that enclose it.
 *
 * @param sealed whether it is under multipart/signed or multipart/encrypted
 * @param attached whether it is in an attached message that is to stay whole
 * @param signatures those of the enclosing messages, whose body hashes cover it
 * @param settings those for the message that it is in
 */
record EntityScope(
    boolean sealed,
    boolean attached,
    List<MessageSignature> signatures,
    CharsetHints hints,
    MessageSettings settings) {
  static EntityScope top(MessageSettings settings) {
    return new EntityScope(false, false, List.of(), new CharsetHints(), settings);
  }

  EntityScope with(MessageSettings other) {
    return new EntityScope(sealed, attached, signatures, hints, other);
  }

  /** Returns the scope for the children of an entity that has this scope. */
  EntityScope inside(MimeEntity entity, SignatureCoverage ofEntity) {
    BodyType.Kind kind = entity.body().kind();
    return new EntityScope(
        sealed || kind == BodyType.Kind.SEALED,
        attached || (kind == BodyType.Kind.MESSAGE && !settings.nested()),
        ofEntity.overBody(),
        kind == BodyType.Kind.MESSAGE ? new CharsetHints() : hints,
        settings);
  }
}
