package dev.mailmend.mend.internal;

import dev.mailmend.codec.FieldClass;
import dev.mailmend.codec.Syntax;
import dev.mailmend.codec.internal.FieldValues;
import dev.mailmend.mend.Finding;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.internal.message.TopHeaderEditor;
import dev.mailmend.mend.internal.mime.KnownField;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lets a step of the user's own change, remove or add fields of the top header. The step deals only
 * in text, which never becomes syntax. Charsets, the form of the output, the classes of fields and
 * the rule for signed ones are those of a {@link Mender}. Immutable and thread-safe.
 *
 * <p>A name pattern ignores letter case; {@code *} stands for any characters and {@code ?} for one.
 * Each factory throws {@link IllegalArgumentException} for names that it cannot take.
 */
public final class FieldEditor {
  /** Leaves room for the colon on a line of 78 characters (RFC 5322 §2.1.1). */
  private static final int MAX_ADDED_NAME = 76;

  private final Mender mender;
  private final Action action;

  /** The user's function from a field's text to its new text. */
  @FunctionalInterface
  public interface Step {
    /** Changes nothing, for an editor that needs no step. */
    Step NONE = (name, text) -> text;

    /**
     * Returns the new text, or null to remove it.
     *
     * @param name the field's name as it is written
     */
    @Nullable String apply(String name, String text) throws Exception;
  }

  @FunctionalInterface
  private interface Action {
    void apply(TopHeaderEditor header, Step step) throws Exception;
  }

  private FieldEditor(Mender mender, Action action) {
    this.mender = mender;
    this.action = action;
  }

  /** Passes every text field, but none in which a store keeps flags. */
  public static FieldEditor of(Mender mender) {
    return passing(
        mender,
        name -> FieldValues.isText(mender.classOf(name)) && !KnownField.isWrittenByStores(name));
  }

  /**
   * Passes the fields that match one of the patterns; with no pattern, as {@link #of(Mender)}. Of
   * an address field each display name is passed, and of a list of phrases each phrase.
   */
  public static FieldEditor of(Mender mender, List<String> patterns) {
    List<NamePattern> wanted = parse(patterns);
    return wanted.isEmpty()
        ? of(mender)
        : passing(mender, name -> wanted.stream().anyMatch(pattern -> pattern.matches(name)));
  }

  /**
   * Removes the fields that match one of the patterns, and calls no step. An address field goes
   * only if it is named in full, so that a wide pattern never costs a message its recipients.
   */
  public static FieldEditor removing(Mender mender, List<String> patterns) {
    List<NamePattern> unwanted = parse(patterns);
    for (String name : patterns) {
      if (new NamePattern(name).isLiteral()
          && (isProtected(mender, name) || name.equalsIgnoreCase("From"))) {
        throw new IllegalArgumentException(
            "cannot remove " + name + ": the field is protected, and never changes");
      }
    }
    Predicate<String> removed =
        name ->
            !isProtected(mender, name)
                && unwanted.stream()
                    .filter(pattern -> pattern.matches(name))
                    .anyMatch(
                        pattern ->
                            pattern.isLiteral() || mender.classOf(name) != FieldClass.ADDRESSES);
    return new FieldEditor(mender, (header, step) -> header.remove(removed));
  }

  /**
   * Calls the step with empty text, and appends a result that is not empty as a new field, unless
   * one with this name and text is there.
   */
  public static FieldEditor adding(Mender mender, String name) {
    // A line that starts with two hyphens would read as a delimiter of MIME.
    if (!Syntax.isFieldName(name)
        || !new NamePattern(name).isLiteral()
        || name.startsWith("--")
        || name.length() > MAX_ADDED_NAME) {
      throw new IllegalArgumentException(
          "cannot add '%s': name one field, in up to %d printable ASCII characters without spaces, wildcards or a colon"
              .formatted(name, MAX_ADDED_NAME));
    }
    if (isProtected(mender, name)
        || KnownField.isWrittenByStores(name)
        || !FieldValues.isText(mender.classOf(name))) {
      throw new IllegalArgumentException(
          "cannot add "
              + name
              + ": readers or stores act on that field; only text fields can be added, such as Comments or X-Label");
    }
    return new FieldEditor(mender, (header, step) -> header.add(name, step));
  }

  /**
   * Reads the top header, and hands on the findings in the order of their offsets. Their changes,
   * once made, give the edited message. The stream is not closed.
   *
   * @throws Exception whatever the step throws, or an {@code IOException} from the stream
   */
  public void edit(InputStream message, Step step, Consumer<Finding> findings) throws Exception {
    action.apply(new TopHeaderEditor(message, mender, findings), step);
  }

  private static FieldEditor passing(Mender mender, Predicate<String> wanted) {
    Predicate<String> passed = name -> wanted.test(name) && !isProtected(mender, name);
    return new FieldEditor(mender, (header, step) -> header.edit(passed, step));
  }

  /** Content-Description is the one field of MIME that says nothing of how to read the body. */
  private static boolean isProtected(Mender mender, String name) {
    String lowerCase = name.toLowerCase(Locale.ROOT);
    return mender.classOf(name) == FieldClass.NEVER_CHANGED
        || (lowerCase.startsWith("content-") && !lowerCase.equals("content-description"));
  }

  private static List<NamePattern> parse(List<String> patterns) {
    return patterns.stream().map(NamePattern::new).toList();
  }
}
