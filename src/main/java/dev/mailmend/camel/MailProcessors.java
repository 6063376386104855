package dev.mailmend.camel;

import dev.mailmend.camel.internal.NormaliseProcessor;
import dev.mailmend.camel.internal.step.FieldProcessors;
import dev.mailmend.camel.internal.step.FieldsProcessor;
import dev.mailmend.mend.Mender;
import dev.mailmend.mend.Signed;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.jspecify.annotations.Nullable;

/**
 * The steps of the {@code mailmend:} component as plain processors. All are thread-safe.
 *
 * <pre>{@code
 * from("file:in").process(MailProcessors.normalise(Mender.builder().build())).to("file:out");
 * }</pre>
 */
public final class MailProcessors {
  /** Exchange property: the {@code List<Finding>} of the last mending, cut off after a megabyte. */
  public static final String FINDINGS = "mailmend.findings";

  /** Exchange property: whether any step has changed the message. */
  public static final String CHANGED = "mailmend.changed";

  /** Exchange property: the {@code Date} at which a mailmend store received it, if it knows. */
  public static final String ARRIVAL = "mailmend.arrival";

  /** Exchange property: the text that {@code mailmend:fields?read=NAME} found, if it found any. */
  public static final String TEXT = "mailmend.text";

  /** Exchange property: the folder's name, if the message came from a mailmend store. */
  public static final String FOLDER = "mailmend.folder";

  /** Exchange property: the message's UID, file name or number within that folder. */
  public static final String ID = "mailmend.id";

  /**
   * Exchange property in the route that {@code through} names: the name of the field in the body.
   */
  public static final String FIELD = "mailmend.field";

  private MailProcessors() {}

  /**
   * Mends the raw message in the body: a {@code byte[]}, {@code InputStream}, {@code File} or
   * {@code Path}, or what a {@code file:} or {@code imap:} consumer gives. The new body is a {@code
   * byte[]} up to a megabyte, and an {@code InputStream} above.
   */
  public static Processor normalise(Mender mender) {
    return new NormaliseProcessor(mender, mender);
  }

  /**
   * Passes fields of the message in the body through a function, as {@code mailmend:fields} does.
   * Protected fields are never passed, and signed ones only if the route is known to end in stores.
   *
   * <pre>{@code
   * process(MailProcessors.fields((name, text) -> text.replace("[EXT] ", ""), "Subject"))
   * }</pre>
   *
   * @param edit takes a field's name and its decoded text, or one display name of an address field.
   *     It returns the new text, or null to remove it. Many threads call it at once.
   * @param names with {@code *} and {@code ?} as wildcards; none means all text fields
   * @throws IllegalArgumentException if a name cannot be that of a field
   */
  public static Processor fields(
      BiFunction<String, String, @Nullable String> edit, String... names) {
    return FieldsProcessor.passing(
        mender(Signed.REPAIR), mender(Signed.KEEP), List.of(names), mail -> edit::apply);
  }

  /**
   * Passes fields with this mender's charsets, profile, classes of fields and rule for signed ones.
   */
  public static Processor fields(
      Mender mender, BiFunction<String, String, @Nullable String> edit, String... names) {
    return FieldsProcessor.passing(mender, mender, List.of(names), mail -> edit::apply);
  }

  /**
   * Adds a text field to the message in the body, unless it is there with the same text.
   *
   * @param text gives the text for an exchange; null or empty text adds nothing
   * @throws IllegalArgumentException for a field that readers or stores act on, such as Bcc
   */
  public static Processor addField(String name, Function<Exchange, @Nullable String> text) {
    return FieldsProcessor.adding(
        mender(Signed.REPAIR),
        mender(Signed.KEEP),
        name,
        mail -> (field, empty) -> text.apply(mail));
  }

  /** Adds a field with this mender's profile and rule for signed fields. */
  public static Processor addField(
      Mender mender, String name, Function<Exchange, @Nullable String> text) {
    return FieldsProcessor.adding(mender, mender, name, mail -> (field, empty) -> text.apply(mail));
  }

  /**
   * Removes fields from the message in the body. An address field goes only if it is named in full.
   *
   * @param names with {@code *} and {@code ?} as wildcards
   * @throws IllegalArgumentException for a protected field, such as Message-ID
   */
  public static Processor removeFields(String... names) {
    return FieldsProcessor.removing(mender(Signed.REPAIR), mender(Signed.KEEP), List.of(names));
  }

  /** Turns the body, one raw value of the named field, into the text that a reader should show. */
  public static Processor decode(String field) {
    return FieldProcessors.decode(field, List.of(), true);
  }

  /** Turns the body's text into a value for the named field, in normal form. */
  public static Processor encode(String field) {
    return FieldProcessors.encode(field);
  }

  private static Mender mender(Signed signed) {
    return Mender.builder().signed(signed).build();
  }
}
