package dev.mailmend.codec.internal.parameter;

import dev.mailmend.codec.internal.syntax.CharClasses;
import dev.mailmend.codec.internal.word.EncodedWord;
import dev.mailmend.codec.internal.word.FieldTextReader;
import dev.mailmend.codec.internal.word.WordContext;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Opens the encoded words with which a mailer hid the syntax of a Content-Type or
 * Content-Disposition. This is the one place where decoded text becomes syntax, so it is done only
 * on request, and never to a word in the value of a parameter.
 */
public final class HiddenParameters {
  private HiddenParameters() {}

  /** Tells whether a word stands in place of the type or of a parameter. */
  public static boolean occurIn(String value) {
    for (int start = 0; start < value.length(); start = endOfItem(value, start) + 1) {
      if (isHidden(value, start)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the reader's value opened, or null if nothing is hidden or no sound value results. */
  public static @Nullable String open(FieldTextReader reader) {
    String value = reader.source().text();
    if (!occurIn(value)) {
      return null;
    }
    StringJoiner opened = new StringJoiner(";");
    for (int start = 0, end; start <= value.length(); start = end + 1) {
      end = endOfItem(value, start);
      String item = value.substring(start, end);
      opened.add(isHidden(value, start) ? reader.read(item, WordContext.TEXT) : item);
    }
    return isSound(opened.toString()) ? opened.toString() : null;
  }

  private static boolean isHidden(String value, int item) {
    return value.startsWith("=?", CharClasses.skipSpace(value, item));
  }

  /** Returns the index of the next semicolon outside quotes and encoded words, or the end. */
  private static int endOfItem(String value, int start) {
    boolean quoted = false;
    int at = start;
    while (at < value.length() && (quoted || value.charAt(at) != ';')) {
      EncodedWord word = EncodedWord.at(value, at);
      quoted ^= value.charAt(at) == '"';
      at = word != null ? word.end() : at + (value.charAt(at) == '\\' ? 2 : 1);
    }
    return Math.min(at, value.length());
  }

  private static boolean isSound(String value) {
    ParameterList list = new ParameterList(value);
    return !list.value().isEmpty()
        && CharClasses.all(list.value().replace('/', '-'), CharClasses.TOKEN)
        && list.parameters().stream().noneMatch(parameter -> parameter.name().isEmpty());
  }
}
