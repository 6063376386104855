package dev.mailmend.mend;

import static java.util.Objects.requireNonNull;

import dev.mailmend.codec.CharsetLabels;
import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Syntax;
import dev.mailmend.mend.internal.field.FieldMender;
import dev.mailmend.mend.internal.field.FieldSettings;
import dev.mailmend.mend.internal.message.CorrectionKeys;
import dev.mailmend.mend.internal.message.MendedStream;
import dev.mailmend.mend.internal.message.MessageSettings;
import dev.mailmend.mend.internal.message.MessageWalker;
import dev.mailmend.mend.internal.mime.MimeScanner;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Mends the headers of whole messages, and changes no other byte. Immutable and thread-safe.
 *
 * <pre>{@code
 * Mender mender = Mender.builder().assumeCharsets(Charset.forName("KOI8-R")).build();
 * List<Finding> findings = mender.mend(in, out);
 * }</pre>
 *
 * <p>No input is an error: what cannot be mended is passed on as it is, with a finding. All methods
 * give the same bytes and findings.
 */
public final class Mender {
  private final FieldSettings settings;
  private final MessageSettings messageSettings;

  private Mender(Builder builder) {
    settings =
        new FieldSettings(
            builder.profile,
            builder.assumedCharsets,
            builder.guess,
            builder.legacyFilenames,
            builder.fixes.contains(Fix.MOJIBAKE),
            builder.nfc,
            builder.fieldClasses);
    messageSettings =
        MessageSettings.of(
            new FieldMender(settings),
            builder.signed,
            builder.nested,
            builder.fixes,
            builder.corrections,
            builder.maxFieldSize);
  }

  /** Returns a builder with the default settings. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns a builder with the settings of this mender. */
  public Builder toBuilder() {
    Builder builder =
        builder()
            .profile(settings.profile())
            .signed(messageSettings.signed())
            .assumeCharsets(settings.assumedCharsets())
            .guess(settings.guess())
            .nested(messageSettings.nested())
            .legacyFilenames(settings.legacyFilenames())
            .nfc(settings.nfc())
            .maxFieldSize(messageSettings.maxFieldSize());
    builder.corrections.putAll(corrections());
    builder.fixes.addAll(messageSettings.fixes());
    builder.fieldClasses.putAll(settings.fieldClasses());
    return builder;
  }

  /** Returns which fields are rewritten, and into what. */
  public Profile profile() {
    return settings.profile();
  }

  /** Returns what happens to signed fields. */
  public Signed signed() {
    return messageSettings.signed();
  }

  /** Returns the charsets that are tried, in order, on unlabelled bytes that are not UTF-8. */
  public List<Charset> assumedCharsets() {
    return settings.assumedCharsets();
  }

  /** Returns the charsets that were named for single messages, senders and domains. */
  public Map<String, Charset> corrections() {
    return messageSettings.corrections();
  }

  /** Tells whether a charset is guessed when no assumed one fits. */
  public boolean guesses() {
    return settings.guess();
  }

  /** Returns the class of the field with this name, as the builder or else the standard has it. */
  public FieldClass classOf(String fieldName) {
    return messageSettings.fields().classify(fieldName);
  }

  /**
   * Copies one message to the end of {@code in}, mended, and returns the findings. Neither stream
   * is closed or flushed.
   */
  public List<Finding> mend(InputStream in, OutputStream out) throws IOException {
    List<Finding> findings = new ArrayList<>();
    mend(in, out, findings::add);
    return List.copyOf(findings);
  }

  /**
   * Copies one message to the end of {@code in}, mended, and hands each finding on as it is made,
   * so that memory does not depend on the message. Neither stream is closed or flushed.
   */
  public void mend(InputStream in, OutputStream out, Consumer<Finding> findings)
      throws IOException {
    open(in, findings).transferTo(out);
  }

  /**
   * Mends a message in memory, which is the fastest way. The array is never written to, and is not
   * copied unless something changes.
   */
  public Mended mend(byte[] message) {
    List<Finding> findings = new ArrayList<>();
    return new Mended(mend(message, findings::add), findings);
  }

  /** Does as {@link #mend(byte[])}, but hands each finding on as it is made, and keeps none. */
  public byte[] mend(byte[] message, Consumer<Finding> findings) {
    try {
      return walker(new MimeScanner(message, 0, message.length), findings).toArray(message);
    } catch (IOException e) {
      throw new UncheckedIOException("an array cannot fail to be read", e);
    }
  }

  /**
   * Returns the mended message as a stream, which reads {@code in} only as it is read itself, and
   * closes it. Each finding is handed on before the bytes that it is about can be read.
   */
  public InputStream open(InputStream in, Consumer<Finding> findings) {
    return new MendedStream(walker(new MimeScanner(in), findings), in);
  }

  private MessageWalker walker(MimeScanner scanner, Consumer<Finding> findings) {
    return new MessageWalker(
        scanner,
        messageSettings,
        (found, part, offset, change) -> findings.accept(new Finding(found, part, offset, change)));
  }

  /** The settings of a {@link Mender}. Not thread-safe. */
  public static final class Builder {
    private final Set<Fix> fixes = new HashSet<>();
    private final Map<String, FieldClass> fieldClasses = new HashMap<>();
    private final Map<String, Charset> corrections = new HashMap<>();
    private Profile profile = Profile.NORMALISE;
    private Signed signed = Signed.KEEP;
    private List<Charset> assumedCharsets = List.of();
    private boolean guess = true;
    private boolean nested;
    private boolean legacyFilenames;
    private boolean nfc;
    private long maxFieldSize = Long.MAX_VALUE;

    private Builder() {}

    /** Sets which fields are rewritten, and into what; by default {@link Profile#NORMALISE}. */
    public Builder profile(Profile profile) {
      this.profile = requireNonNull(profile);
      return this;
    }

    /** Sets what happens to signed fields; by default {@link Signed#KEEP}. */
    public Builder signed(Signed signed) {
      this.signed = requireNonNull(signed);
      return this;
    }

    /** Sets the charsets to try, in order, on unlabelled bytes that are not UTF-8. */
    public Builder assumeCharsets(Charset... charsets) {
      return assumeCharsets(List.of(charsets));
    }

    /** Sets the charsets to try, in order, on unlabelled bytes that are not UTF-8. */
    public Builder assumeCharsets(List<Charset> charsets) {
      assumedCharsets = List.copyOf(charsets);
      return this;
    }

    /**
     * Names the charset of some messages. It overrules labels and guesses in them, but not sound
     * UTF-8. Of several corrections that match a message, the most specific counts.
     *
     * @param match a Message-ID in angle brackets, or the address or {@code @domain} of From
     * @throws IllegalArgumentException if it is none of these, or has another charset already
     */
    public Builder correct(String match, Charset charset) {
      String key = CorrectionKeys.keyOf(match);
      if (key.isEmpty()) {
        throw new IllegalArgumentException(
            "'"
                + match
                + "' is no match, such as <id@example.org>, ann@example.org or @example.org");
      }
      Charset earlier = corrections.putIfAbsent(key, requireNonNull(charset));
      if (earlier != null && !earlier.equals(charset)) {
        throw new IllegalArgumentException(
            match + " has the charset " + CharsetLabels.labelOf(earlier) + " already");
      }
      return this;
    }

    /**
     * Sets whether a charset is guessed when no assumed one fits, as it is by default. If not, the
     * bytes are kept in {@code unknown-8bit} words.
     */
    public Builder guess(boolean guess) {
      this.guess = guess;
      return this;
    }

    /** Sets whether attached messages are mended too; by default they stay whole. */
    public Builder nested(boolean nested) {
      this.nested = nested;
      return this;
    }

    /** Sets whether Content-Type's {@code name} is written as encoded words, for older Outlook. */
    public Builder legacyFilenames(boolean legacyFilenames) {
      this.legacyFilenames = legacyFilenames;
      return this;
    }

    /** Sets whether text is brought into Unicode normalization form C. */
    public Builder nfc(boolean nfc) {
      this.nfc = nfc;
      return this;
    }

    /**
     * Leaves a field as it is if it has more bytes than this, or would have once mended. Some
     * servers cut a field off at a limit. By default there is none.
     */
    public Builder maxFieldSize(long bytes) {
      maxFieldSize = bytes;
      return this;
    }

    /** Turns these repairs on, beside any that are on already. */
    public Builder fix(Fix... fixes) {
      this.fixes.addAll(List.of(fixes));
      return this;
    }

    /**
     * Puts a field in a class. {@link FieldClass#NEVER_CHANGED} excludes it from mending.
     *
     * @throws IllegalArgumentException if the name is no field name, or if the standard gives the
     *     field a grammar that the class would break
     */
    public Builder field(String name, FieldClass fieldClass) {
      if (!Syntax.isFieldName(name)) {
        throw new IllegalArgumentException(
            "'" + name + "' is no field name: use printable ASCII without spaces or a colon");
      }
      FieldClass standard = FieldClass.of(name);
      boolean free = standard == FieldClass.UNKNOWN || standard == FieldClass.TEXT;
      if (!free && fieldClass != standard && fieldClass != FieldClass.NEVER_CHANGED) {
        throw new IllegalArgumentException(
            name + " has a grammar of its own, so it can be excluded but not put in another class");
      }
      fieldClasses.put(name.toLowerCase(Locale.ROOT), requireNonNull(fieldClass));
      return this;
    }

    /** Returns a mender with these settings. */
    public Mender build() {
      return new Mender(this);
    }
  }
}
