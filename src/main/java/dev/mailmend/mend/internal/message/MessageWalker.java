package dev.mailmend.mend.internal.message;

import dev.mailmend.mend.Fix;
import dev.mailmend.mend.internal.message.HeaderMender.HeaderEdit;
import dev.mailmend.mend.internal.mime.MimeEntity;
import dev.mailmend.mend.internal.mime.MimeScanner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Produces a mended message in chunks, each a run of the original's bytes or a new field. */
public final class MessageWalker {
  private final MimeScanner scanner;
  private final MessageSettings settings;
  private final FindingListener listener;

  /** The scope of the entities at each depth of nesting. */
  private final List<EntityScope> scopes = new ArrayList<>();

  private @Nullable HeaderMender header;
  private @Nullable OutputChunk newField;
  private int position;

  public MessageWalker(MimeScanner scanner, MessageSettings settings, FindingListener listener) {
    this.scanner = scanner;
    this.settings = settings;
    this.listener = listener;
    scopes.add(EntityScope.top(settings));
    if (settings.fixes().contains(Fix.STRUCTURE)) {
      scanner.expectRepairs();
    }
  }

  /**
   * Returns the next chunk, or null at the end. It may be empty, and is valid until the next call.
   */
  @Nullable OutputChunk next() throws IOException {
    if (newField != null) {
      OutputChunk chunk = newField;
      newField = null;
      return chunk;
    }
    if (header == null) {
      if (!scanner.advance()) {
        return null;
      }
      position = scanner.from();
      MimeEntity entity = scanner.entity();
      header = entity == null ? null : begin(entity);
    }
    HeaderEdit edit = header == null ? null : header.nextEdit();
    if (edit == null) {
      header = null;
      return originalUpTo(scanner.to());
    }
    OutputChunk chunk = originalUpTo(edit.from());
    position = edit.to();
    newField = new OutputChunk(edit.bytes());
    return chunk;
  }

  /** Returns the whole mended message, which is {@code original} itself if nothing changed. */
  public byte[] toArray(byte[] original) throws IOException {
    List<OutputChunk> chunks = new ArrayList<>();
    OutputChunk last = new OutputChunk(original, 0, 0);
    chunks.add(last);
    int size = 0;
    for (OutputChunk chunk = next(); chunk != null; chunk = next()) {
      size = Math.addExact(size, chunk.length());
      if (!last.join(chunk)) {
        last = chunk;
        chunks.add(chunk);
      }
    }
    if (chunks.size() == 1 && size == original.length) {
      return original;
    }
    byte[] joined = new byte[size];
    int at = 0;
    for (OutputChunk chunk : chunks) {
      at += chunk.moveTo(joined, at, size - at);
    }
    return joined;
  }

  private OutputChunk originalUpTo(int end) {
    return new OutputChunk(scanner.bytes(), position, end);
  }

  private HeaderMender begin(MimeEntity entity) throws IOException {
    EntityScope scope = scopes.get(entity.depth());
    if (entity.role() != MimeEntity.Role.PART) {
      scope = scope.with(settings.forMessage(entity.header()));
    }
    SignatureCoverage signatures = new SignatureCoverage(entity, scope.signatures());
    scope.hints().observe(entity);
    if (entity.body().holdsEntities()) {
      scopes.subList(entity.depth() + 1, scopes.size()).clear();
      scopes.add(scope.inside(entity, signatures));
    }
    return new HeaderMender(entity, scanner, scope, signatures, listener);
  }
}
