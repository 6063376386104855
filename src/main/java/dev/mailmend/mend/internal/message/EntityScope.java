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
 */
record EntityScope(
    boolean sealed, boolean attached, List<MessageSignature> signatures, CharsetHints hints) {
  static EntityScope top() {
    return new EntityScope(false, false, List.of(), new CharsetHints());
  }

  /** Returns the scope for the children of an entity that has this scope. */
  EntityScope inside(MimeEntity entity, SignatureCoverage ofEntity, boolean nested) {
    BodyType.Kind kind = entity.body().kind();
    return new EntityScope(
        sealed || kind == BodyType.Kind.SEALED,
        attached || (kind == BodyType.Kind.MESSAGE && !nested),
        ofEntity.overBody(),
        kind == BodyType.Kind.MESSAGE ? new CharsetHints() : hints);
  }
}
