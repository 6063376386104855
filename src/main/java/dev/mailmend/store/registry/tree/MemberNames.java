package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.codec.EightBitText;
import dev.mailmend.io.container.Container;
import dev.mailmend.io.container.ZipContainer;
import dev.mailmend.io.file.FileNames;
import dev.mailmend.store.disk.FolderNames;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the names in one container into paths that lead nowhere else. */
final class MemberNames {
  private static final int SAMPLE = 2000;

  /** What Windows writes in Western countries, into a zip and elsewhere. The guess knows no DOS. */
  private static final List<Charset> WESTERN =
      List.of(Charset.forName("IBM850"), Charset.forName("windows-1252"));

  private static final List<Charset> HINTS = List.of(Charset.forName("IBM866"));
  private static final String COMMON_LETTERS = "äöüÄÖÜßéèêëàâçîïôùûáíóúñãõåøæÅØÆÉÁìò";

  private final Container container;
  private @Nullable Charset legacy;

  MemberNames(Container container) {
    this.container = container;
  }

  /** The name as text, with slashes between its levels. */
  String text(String raw) throws IOException {
    String text = decode(raw, UTF_8);
    if (text == null) {
      legacy = legacy == null ? guess() : legacy;
      text = Objects.requireNonNullElse(decode(raw, legacy), raw);
    }
    // Some programs on Windows put its own separator into a zip.
    return container instanceof ZipContainer ? text.replace('\\', '/') : text;
  }

  /** The levels of a name, each usable as a file's name. Those that lead up are left out. */
  List<String> path(String raw) throws IOException {
    return Stream.of(text(raw).split("/"))
        .filter(level -> !level.matches("\\.{0,2}"))
        .map(MemberNames::usable)
        .toList();
  }

  static String usable(String level) {
    String name = level.replaceAll("[\\p{Cntrl}\\\\]", "_");
    String fitted = FolderNames.fit(name);
    return fitted.equals(name) ? name : fitted + FileNames.shorten(FileNames.extension(name), 8);
  }

  /** One name says too little, so all that are not UTF-8 are judged together. */
  private Charset guess() throws IOException {
    Set<String> levels = new LinkedHashSet<>();
    container.list(
        member ->
            Stream.of(member.name().split("/"))
                .filter(level -> levels.size() < SAMPLE / 10 && decode(level, UTF_8) == null)
                .forEach(level -> levels.add(FileNames.stem(level))));
    String sample = String.join(" ", levels);
    return WESTERN.stream()
        .filter(charset -> isWestern(decode(sample, charset)))
        .findFirst()
        .or(() -> EightBitText.guessCharset(sample.getBytes(ISO_8859_1), HINTS))
        .orElse(WESTERN.get(0));
  }

  private static boolean isWestern(@Nullable String text) {
    return text != null
        && text.chars().allMatch(c -> c < 0x80 || COMMON_LETTERS.indexOf(c) >= 0)
        && text.chars().filter(c -> c >= 0x80).count() * 2 <= text.length();
  }

  private static @Nullable String decode(String raw, Charset charset) {
    try {
      return charset.newDecoder().decode(ISO_8859_1.encode(raw)).toString();
    } catch (CharacterCodingException notInThisCharset) {
      return null;
    }
  }
}
