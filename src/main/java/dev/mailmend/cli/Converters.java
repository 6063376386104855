package dev.mailmend.cli;

import dev.mailmend.job.Selection;
import dev.mailmend.job.Values;
import dev.mailmend.store.StoreException;
import dev.mailmend.store.disk.UserPaths;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Lets picocli read values as {@link Values} does, with the same messages. */
final class Converters {
  private Converters() {}

  /** Registers the types that have one reading in every command. */
  static void register(CommandLine parser) {
    parser
        .registerConverter(Path.class, Converters::path)
        .registerConverter(Duration.class, text -> read(text, Values::duration))
        .registerConverter(Instant.class, text -> read(text, Values::instant))
        .registerConverter(
            Selection.FolderPattern.class, text -> read(text, Selection.FolderPattern::of))
        .registerConverter(Selection.Skip.class, text -> read(text, Selection.Skip::new))
        .registerConverter(Selection.Rename.class, text -> read(text, Selection.Rename::of));
  }

  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return read(text, Values::size);
    }
  }

  static final class Positive implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return read(text, number -> Values.count(number, 1));
    }
  }

  static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return read(text, number -> Values.count(number, 0));
    }
  }

  static final class Address implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return read(text, Values::address);
    }
  }

  static final class Sender implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return read(text, Values::sender);
    }
  }

  private static Path path(String text) {
    try {
      return UserPaths.of(text);
    } catch (StoreException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  private static <T> T read(String text, Function<String, T> reader) {
    try {
      return reader.apply(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
