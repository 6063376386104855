package dev.mailmend.codec.internal.charset;

import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import org.jspecify.annotations.Nullable;

/** A charset with a decoder of our own. It can encode only if a JDK charset is named for that. */
abstract class MailCharset extends Charset {
  private final @Nullable String encodesAs;
  private volatile @Nullable Charset counterpart;

  MailCharset(String name, @Nullable String encodesAs) {
    super(name, new String[0]);
    this.encodesAs = encodesAs;
  }

  @Override
  public final boolean contains(Charset other) {
    return equals(other);
  }

  @Override
  public final boolean canEncode() {
    return encodesAs != null;
  }

  @Override
  public final CharsetEncoder newEncoder() {
    return counterpart().newEncoder();
  }

  /** The JDK's charset, looked up once and only when needed, since that is slow. */
  final Charset counterpart() {
    if (encodesAs == null) {
      throw new UnsupportedOperationException(name() + " can be read but not written");
    }
    Charset found = counterpart;
    if (found == null) {
      found = Charset.forName(encodesAs);
      counterpart = found;
    }
    return found;
  }
}
